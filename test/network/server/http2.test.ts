import { once } from 'node:events';
import http2 from 'node:http2';
import { Agent, fetch } from 'undici';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { gate, rejectionOf } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';

function connect() {
  const session = http2.connect(webMock.baseURL, {
    maxSendHeaderBlockLength: 2 ** 20,
    ...(webMock.baseURL.startsWith('https') && { ca: webMock.certificate }),
  });
  onTestFinished(() => session.destroy());
  return session.on('error', () => {});
}

/** Rejects unless the response is whole. */
function request(session, headers = {}, body = undefined) {
  const stream = session.request({ ':method': body === undefined ? 'GET' : 'POST', ...headers });
  if (body !== undefined) stream.end(body);
  return new Promise((resolve, reject) => {
    let head;
    let text = '';
    stream.on('response', (received) => (head = received)).on('data', (piece) => (text += piece));
    stream.on('error', reject).on('close', () => {
      if (head && stream.rstCode === 0) resolve({ ...head, text });
      else reject(new Error(`closed with ${stream.rstCode} after "${text}"`));
    });
  });
}

describe.each([
  ['cleartext', { http2: true }],
  ['TLS', { http2: true, https: true }],
])('HTTP/2 over %s', (_how, options) => {
  beforeEach(() => restartWith({ ...options, maxBodyBytes: 200_000 }));

  test('stubs, history and reports work as on 1.1', async () => {
    webMock
      .stubRequest('POST', '/a/:id?q=1')
      .withCookie('b', 2)
      .withHeader('host', `127.0.0.1:${webMock.port}`)
      .withJSON('n', 1)
      .toRespond(201, 'Dropped')
      .withHeaders({ 'Set-Cookie': ['x=1', 'y=2'], Connection: 'close', ETag: ['1', '2'] })
      .withBody('é');
    const session = connect();
    const headers = { ':path': '/a/7?q=1', cookie: ['a=1', 'b=2'], authorization: 'x'.repeat(40_000) };
    expect(await request(session, headers, '{"n":1}')).toMatchObject({
      ':status': 201,
      'set-cookie': ['x=1', 'y=2'],
      text: 'é',
    });
    expect((await request(session, headers, '{"n":2}')).text).toContain('n: expected 1, received 2');
    await webMock.idle();
    expect(webMock.history.first).toMatchObject({ httpVersion: '2.0', params: { id: '7' }, aborted: false });
    expect([...webMock.history.first.headers].filter(([name]) => name.startsWith(':'))).toEqual([]);
  });

  test('HEAD, 204 and streams', async () => {
    webMock
      .stubRequest('*', '/')
      .toRespond()
      .withBody('abc')
      .thenRespond(204)
      .thenRespond()
      .withStream(() => ['a', 'b']);
    const session = connect();
    expect(await request(session, { ':method': 'HEAD' })).toMatchObject({ 'content-length': '3', text: '' });
    expect(await request(session)).toMatchObject({ ':status': 204, text: '' });
    expect((await request(session)).text).toBe('ab');
    await webMock.idle();
    expect(webMock.history.filter(({ aborted }) => aborted)).toEqual([]);
  });

  test.each(['reset', 'close', 'garbage'])("'%s' hits the whole connection", async (fault) => {
    webMock.stubRequest('GET', '/hang').toFail('hang');
    webMock.stubRequest('GET', '/').toFail(fault).thenRespond();
    const session = connect();
    const [bystander, error] = await Promise.all([
      rejectionOf(request(session, { ':path': '/hang' })),
      rejectionOf(request(session)),
    ]);
    expect(bystander).toBeInstanceOf(Error);
    expect(error.message).toMatch(
      { reset: /ECONNRESET/, close: /closed with/, garbage: /Protocol error|code 6|SSL|wrong version/i }[
        fault
      ],
    );
    expect((await request(connect()))[':status']).toBe(200);
  });

  test('cutAfter loses the connection in mid-body', async () => {
    webMock.stubRequest('GET', '/').toRespond().withBody('abcdef').cutAfter(2);
    await expect(request(connect())).rejects.toThrow(/after "ab"/);
  });

  test('a cancelled stream is aborted, and its producer ends', async () => {
    const { opened, open } = gate();
    webMock
      .stubRequest('GET', '/')
      .toRespond()
      .withStream(function* () {
        try {
          for (;;) yield 'x'.repeat(10_000);
        } finally {
          open();
        }
      });
    const stream = connect()
      .request()
      .on('error', () => {});
    await once(stream, 'data');
    stream.close(http2.constants.NGHTTP2_CANCEL);
    await opened;
    expect(webMock.history.last.aborted).toBe(true);
  });

  test('an upload that is cut off is aborted, and uses no stub', async () => {
    const stub = webMock.stubRequest('POST', '/');
    const session = connect();
    const stream = session.request({ ':method': 'POST', expect: '100-continue' }).on('error', () => {});
    await once(stream, 'continue');
    stream.write('abc', () => session.destroy());
    expect([(await webMock.assert.post('/').wasRequestedWithin(5000)).aborted, stub.requests]).toEqual([
      true,
      [],
    ]);
  });

  test('reset() cancels an open stream, and the connection stays', async () => {
    webMock.stubRequest('GET', '/').toRespond().withBody('abc').withThrottle(1);
    const session = connect();
    const failed = rejectionOf(request(session));
    await webMock.assert.get('/').wasRequestedWithin(5000);
    webMock.reset();
    await failed;
    expect((await request(session))[':status']).toBe(501);
  });

  test('a body past the limit gets 413', async () => {
    expect((await request(connect(), {}, Buffer.alloc(1_000_000)))[':status']).toBe(413);
    expect(() => webMock.verify()).toThrow(/413/);
  });
});

test('with TLS, ALPN also offers HTTP/1.1, with the same header limit', async () => {
  await restartWith({ http2: true, https: true });
  for (const allowH2 of [false, true]) {
    const dispatcher = new Agent({ allowH2, connect: { ca: webMock.certificate } });
    expect(
      (await fetch(webMock.baseURL, { dispatcher, headers: { authorization: 'x'.repeat(40_000) } })).status,
    ).toBe(501);
  }
  expect(webMock.history.map(({ httpVersion }) => httpVersion)).toEqual(['1.1', '2.0']);
});

test('a report names HTTP/1.1 sent to a cleartext HTTP/2 port', async () => {
  await restartWith({ http2: true });
  await expect(fetch(webMock.baseURL)).rejects.toThrow();
  expect(() => webMock.assert.get('/').wasRequested()).toThrow(/did not speak HTTP\/2/);
});
