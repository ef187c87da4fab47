/* global document, location */
const { Blob: NodeBlob } = require('node:buffer');
const { gzipSync } = require('node:zlib');
const cases = require('../table/cases.cjs');
const differences = require('../table/differences.cjs');
const declareRoutes = require('../table/routes.cjs');

/** The table and what a browser cannot show, for a runner's API and its entry of webmocks. */
module.exports = ({ describe, test, expect }, { useWebMock }) => {
  const setUp = process.env.SET_UP;
  const formerFetch = globalThis.fetch;
  const webMock = useWebMock({ dom: true, defaults: declareRoutes });
  // As a client does that a later import creates.
  const keptFetch = fetch;
  const otherOrigin = 'http://127.0.0.1:3001';
  webMock.intercept(otherOrigin);

  describe('as in a browser', () => {
    for (const [name, run, expected] of cases(otherOrigin)) {
      const outcome = () => Promise.resolve().then(run);
      const difference = differences.find((it) => it.setUps.test(setUp) && it.cases.test(name));
      if (!difference) test(name, async () => expect(await outcome()).toEqual(expected));
      else if (!difference.hangs) {
        test(`${name} differs, since ${difference.why}`, async () =>
          expect(await outcome().catch(String)).not.toEqual(expected));
      }
    }
  });

  test('a client that kept fetch before the server started sends cookies', async () => {
    document.cookie = 'early=1';
    expect((await (await keptFetch('/echo')).json()).cookies.early).toBe('1');
  });

  if (formerFetch && !setUp.includes('undici')) {
    test('a client that kept fetch before useWebMock is answered', async () =>
      expect(await (await formerFetch(`${location.origin}/text`)).text()).toBe('hello'));
  }

  test("a responder reads an upload into the page's FormData", async () => {
    webMock.stubRequest('POST', '/upload').toRespondWith(async (request, response) => {
      const form = await request.toFetchRequest().clone().formData();
      response.withJSON([form instanceof FormData, form.get('f').name, await form.get('f').text()]);
    });
    const body = new FormData();
    body.append('f', new File(['abc'], 'a.txt'));
    expect(await (await fetch('/upload', { method: 'POST', body })).json()).toEqual([true, 'a.txt', 'abc']);
  });

  test("a responder returns a Response of the page's Blob, with cookies", async () => {
    const headers = [
      ['Set-Cookie', 'one=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT'],
      ['Set-Cookie', 'two=2'],
    ];
    webMock.stubRequest('GET', '/made').toRespondWith(() => new Response(new Blob(['abc']), { headers }));
    expect(await (await fetch('/made')).text()).toBe('abc');
    expect(document.cookie).toMatch(/one=1;.*two=2/);
  });

  test('a responder returns a compressed Response that it has fetched', async () => {
    webMock
      .stubRequest('GET', '/far')
      .toRespond()
      .withHeader('Content-Encoding', 'gzip')
      .withBody(gzipSync('far'));
    webMock.stubRequest('GET', '/near').toRespondWith(() => fetch('/far'));
    expect(await (await fetch('/near')).text()).toBe('far');
  });

  if (setUp.includes('whatwg-fetch')) {
    test("the user's fetch stays", () => expect(fetch).toBe(formerFetch));
    test('bytes arrive whole', async () => {
      await fetch('/echo', { method: 'POST', body: new Uint8Array([0, 255]), credentials: 'include' });
      expect([...webMock.history.last.body]).toEqual([0, 255]);
    });
    return;
  }

  test.each([
    ['an object', { a: 1 }, /would be sent as the text "\[object Object\]".*JSON\.stringify/],
    ['an array of objects', [{}, {}], /JSON\.stringify/],
    ['a promise', Promise.resolve('a'), /\[object Promise\]/],
  ])('%s as a body throws, and nothing is sent', async (_, body, message) => {
    expect(() => new Request('/echo', { method: 'POST', body })).toThrow(message);
    await expect(fetch('/echo', { method: 'POST', body })).rejects.toThrow(message);
    expect(webMock.history.length).toBe(0);
  });

  test('a file that a form has turned into text throws with the name of its field', async () => {
    const body = new FormData();
    body.append('photo', '[object File]');
    await expect(fetch('/echo', { method: 'POST', body })).rejects.toThrow(/field "photo".*\[object File\]/);
    await fetch('/echo', { method: 'POST', body: '[object File]' });
    webMock.assert.post('/echo').withBody('[object File]').wasRequestedOnce();
  });

  test("Node's own Blob and a stream are sent too", async () => {
    await fetch('/echo', { method: 'POST', body: new NodeBlob(['blob'], { type: 'a/b' }) });
    await fetch('/echo', { method: 'POST', body: new NodeBlob(['stream']).stream(), duplex: 'half' });
    expect(webMock.history.map((it) => [it.headers.get('content-type'), it.text()])).toEqual([
      ['a/b', 'blob'],
      [null, 'stream'],
    ]);
  });

  test("an upload of Node's Blob may be refused", async () => {
    expect((await fetch('/private', { method: 'POST', body: new NodeBlob(['a']) })).status).toBe(401);
  });

  if (!setUp.includes('happy-dom')) {
    test('an assertion on the next line knows of an upload', async () => {
      const body = new FormData();
      body.append('f', new File(['a'], 'a.txt'));
      const pending = fetch(new Request('/echo', { method: 'POST', body }));
      webMock.assert.post('/echo').wasNotRequested();
      await pending;
      expect(() => webMock.verify()).toThrow('POST /echo');
    });
  }

  // Under Jest, happy-dom itself reads that global.
  if (/Jest.*happy-dom/.test(setUp)) return;
  test('fetch works after a test has put a plain object in the place of location', async () => {
    const before = Object.getOwnPropertyDescriptor(globalThis, 'location');
    const { origin } = location;
    // jsdom allows this only where the runner has copied its globals.
    Reflect.defineProperty(globalThis, 'location', { value: { href: '' } });
    try {
      expect((await fetch('/text')).url).toBe(`${origin}/text`);
    } finally {
      if (before) Reflect.defineProperty(globalThis, 'location', before);
    }
  });
};
