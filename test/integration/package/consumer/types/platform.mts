import { WebMock } from 'webmocks';

const webMock = await WebMock.start({
  strict: 'requests',
  defaults: (server) => server.stubRequest('GET', '/me'),
});
webMock.stubRequest('POST', '/').toRespondWith((request) => {
  const copy: Request = request.toFetchRequest();
  void fetch(copy.url, { headers: request.headers, body: request.rawBody });
  for (const part of request.parts()) void new Response(part.content, { headers: part.headers });
  for (const [name, value] of request.headers) void (name.length + value.length);
  return new Response(request.body, { headers: new Headers(request.headers) });
});
