/* global document */
// A page's clients under `setupServer`, for each runner. Plain Node has no page, and passes over them.
module.exports = (
  { test, expect, beforeAll, afterEach, afterAll },
  { http, HttpResponse },
  { setupServer },
) => {
  const echo = ({ request, cookies }) =>
    HttpResponse.json({ cookies, credentials: request.credentials, origin: request.headers.get('origin') });
  const server = setupServer(http.all('*/echo', echo));
  beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
  afterEach(() => server.resetHandlers());
  afterAll(() => server.close());

  const viaXHR = (url, withCredentials) =>
    new Promise((resolve, reject) => {
      const xhr = Object.assign(new XMLHttpRequest(), {
        onerror: reject,
        onload: () => resolve(JSON.parse(xhr.responseText)),
      });
      xhr.open('PUT', url);
      xhr.withCredentials = withCredentials;
      xhr.setRequestHeader('X-Asks-For', 'a preflight');
      xhr.send('abc');
    });

  test('fetch is answered', async () => {
    expect((await fetch('https://localhost:8443/echo')).status).toBe(200);
  });
  if (!globalThis.location) return;

  test('XMLHttpRequest gets only the headers of the handler', async () => {
    server.use(http.get('*/a', () => new HttpResponse('a', { headers: { 'content-type': 'a/b' } })));
    const xhr = new XMLHttpRequest();
    xhr.open('GET', 'https://127.0.0.1:8443/a');
    await new Promise((resolve) => Object.assign(xhr, { onloadend: resolve }).send());
    const added = xhr.getAllResponseHeaders().match(/access-control|vary|transfer-encoding/gi);
    expect([xhr.getResponseHeader('Content-Type'), added]).toEqual(['a/b', null]);
  });

  test("a relative URL is the page's, and has its cookies", async () => {
    document.cookie = 'a=1';
    server.use(http.get('/mine', echo));
    expect((await (await fetch('/mine')).json()).cookies).toEqual({ a: '1' });
  });

  test("XMLHttpRequest reaches another origin, with the document's cookies if it asks for them", async () => {
    document.cookie = 'a=1';
    const started = [];
    server.events.on('request:start', ({ request }) => started.push(request.method));
    const url = 'https://127.0.0.1:8443/echo';
    expect(await viaXHR(url, true)).toEqual({ cookies: { a: '1' }, credentials: 'include', origin: null });
    expect(await viaXHR(url, false)).toEqual({ cookies: {}, credentials: 'same-origin', origin: null });
    expect(started).toEqual(['PUT', 'PUT']);
  });
};
