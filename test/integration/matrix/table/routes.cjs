const { gzipSync } = require('node:zlib');

/** The server that the table's cases call. It tells them what has arrived. */
module.exports = function declareRoutes(webMock) {
  const stub = (path) => webMock.stubRequest('*', path);
  const bytesOf = (buffer) => Buffer.from(buffer).toString('latin1');

  stub('/echo').toRespondWith((request, response) => {
    const headers = Object.fromEntries(
      [...request.headers].map(([name, value]) => [name.toLowerCase(), value]),
    );
    const { method, path, cookies } = request;
    response.withJSON({ method, path, headers, cookies, body: bytesOf(request.body) });
  });
  stub('/redirect').toRespondWith(({ url }, response) => {
    const { status, to = '/echo', cookie } = Object.fromEntries(new URL(url).searchParams);
    response.withStatus(Number(status)).withHeader('Location', to);
    if (cookie) response.withHeader('Set-Cookie', cookie);
  });
  stub('/cookie').toRespondWith(({ url }, response) => {
    for (const cookie of new URL(url).searchParams.getAll('set')) response.withHeader('Set-Cookie', cookie);
  });
  stub('/loop').toRespond(302).withHeader('Location', '/loop');
  stub('/json')
    .toRespond()
    .withHeader('X-Mixed-Case', '1')
    .withJSON({ list: [1] });
  stub('/text').toRespond().withBody('hello', 'text/plain');
  stub('/bytes')
    .toRespond()
    .withBody(Buffer.from([0, 128, 255]), 'image/png');
  stub('/empty').toRespond(204);
  stub('/private').toRespond(401);
  stub('/missing').toRespond(404).withBody('gone');
  stub('/gzip')
    .toRespond()
    .withHeader('Content-Encoding', 'gzip')
    .withBody(gzipSync('unpacked'), 'text/plain');
  stub('/form')
    .toRespond()
    .withBody(
      '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n' +
        '--b\r\nContent-Disposition: form-data; name="f"; filename="f.txt"\r\nContent-Type: text/csv\r\n\r\nx,y\r\n--b--\r\n',
      'multipart/form-data; boundary=b',
    );
  stub('/reset').toFail('reset');
  stub('/hang').toFail('hang');
  stub('/endless')
    .toRespond()
    .withHeader('Content-Type', 'application/octet-stream')
    .withStream(async function* () {
      yield 'first';
      await new Promise(() => {});
    });
  stub('/cut')
    .toRespond()
    .withHeader('Content-Length', '100')
    .withHeader('Connection', 'close')
    .withBody('short');
};
