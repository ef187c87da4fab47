/* global document, location, FileReader */

/**
 * What a page may expect of `fetch`, by the Fetch standard. Each case is `[name, run, expected]`. This function uses
 * only what a browser has, and runs in one as it is. `otherOrigin` is the same server under another name.
 */
module.exports = function cases(otherOrigin) {
  const echo = async (...args) => (await fetch(...args)).json();
  const post = (body, more) => ({ method: 'POST', body, ...more });
  const redirect = (query) => `/redirect?${new URLSearchParams(query)}`;
  const setCookie = (cookie, init) => fetch(`/cookie?${new URLSearchParams({ set: cookie })}`, init);
  const failure = async (act) => {
    try {
      await act();
      return 'no error';
    } catch (error) {
      return error instanceof TypeError ? 'TypeError' : `other: ${error?.name ?? error}`;
    }
  };
  const read = (blob) =>
    new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.readAsText(blob);
    });
  const form = (...entries) => {
    const data = new FormData();
    for (const entry of entries) data.append(...entry);
    return data;
  };
  /** The type and the body that arrived, with `B` for a multipart's boundary. */
  const arrived = ({ headers, body }) => {
    const type = headers['content-type'] ?? null;
    const boundary = /boundary=(.*)/.exec(type)?.[1];
    const sized = headers['content-length'] === String(body.length) ? [] : ['no Content-Length'];
    return [...[type, body].map((text) => (boundary ? text.replaceAll(boundary, 'B') : text)), ...sized];
  };
  const multipart = (...parts) => [
    'multipart/form-data; boundary=B',
    `${parts.map((part) => `--B\r\nContent-Disposition: form-data; ${part}\r\n`).join('')}--B--\r\n`,
  ];
  const filePart = (name, filename, type, content) =>
    `name="${name}"; filename="${filename}"\r\nContent-Type: ${type}\r\n\r\n${content}`;
  const octets = () => new Uint8Array([0, 128, 255, 7]);
  const OCTETS = '\x00\x80\xff\x07';

  const bodies = [
    ['text', () => 'é', ['text/plain;charset=UTF-8', '\xc3\xa9']],
    ['a number', () => 42, ['text/plain;charset=UTF-8', '42']],
    [
      'URLSearchParams',
      () => new URLSearchParams({ a: 'b c', d: 'é' }),
      ['application/x-www-form-urlencoded;charset=UTF-8', 'a=b+c&d=%C3%A9'],
    ],
    ['a Uint8Array', octets, [null, OCTETS]],
    ['a part of a Uint8Array', () => octets().subarray(1, 3), [null, '\x80\xff']],
    ['a Uint16Array', () => new Uint16Array(octets().buffer), [null, OCTETS]],
    ['a DataView', () => new DataView(octets().buffer, 2), [null, '\xff\x07']],
    ['an ArrayBuffer', () => octets().buffer, [null, OCTETS]],
    ['a Blob', () => new Blob([octets(), 'x'], { type: 'image/png' }), ['image/png', `${OCTETS}x`]],
    ['a Blob with no type', () => new Blob(['abc']).slice(1), [null, 'bc']],
    ['a File', () => new File(['a,b'], 'a.csv', { type: 'text/csv' }), ['text/csv', 'a,b']],
    [
      'a form of fields',
      () => form(['a', '1'], ['a', 'x\ny']),
      multipart('name="a"\r\n\r\n1', 'name="a"\r\n\r\nx\r\ny'),
    ],
    [
      'a form with a File',
      () => form(['f', new File([octets()], 'a "b".png', { type: 'image/png' })]),
      multipart(filePart('f', 'a %22b%22.png', 'image/png', OCTETS)),
    ],
    [
      'a form with Blobs',
      () => form(['f', new Blob(['1']), 'one.txt'], ['g', new Blob(['2'], { type: 'text/csv' })]),
      multipart(
        filePart('f', 'one.txt', 'application/octet-stream', '1'),
        filePart('g', 'blob', 'text/csv', '2'),
      ),
    ],
  ];
  const ways = [
    ['fetch', (init) => echo('/echo', init)],
    ['a Request', (init) => echo(new Request('/echo', init))],
    ['a clone of a Request', (init) => echo(new Request('/echo', init).clone())],
    ['a Request made from another', (init) => echo(new Request(new Request('/echo', init)))],
    ['a 307', (init) => echo(redirect({ status: 307 }), init)],
  ];
  const abortedBy = async (send, reason) => {
    const controller = new AbortController();
    const pending = failure(() => send(controller.signal));
    await fetch('/text');
    controller.abort(reason);
    return pending;
  };

  return [
    ...bodies.flatMap(([kind, make, expected]) =>
      ways.map(([way, send]) => [
        `body: ${kind}, through ${way}`,
        async () => arrived(await send(post(make()))),
        expected,
      ]),
    ),
    [
      'body: a Content-Type that is given stays',
      async () =>
        arrived(
          await echo(
            '/echo',
            post(new Blob(['{}'], { type: 'a/b' }), { headers: { 'Content-Type': 'c/d' } }),
          ),
        ),
      ['c/d', '{}'],
    ],
    [
      'body: bytes that change after the call are sent as they were',
      async () => {
        const bytes = octets();
        const pending = echo('/echo', post(bytes));
        bytes.fill(1);
        return (await pending).body;
      },
      OCTETS,
    ],
    [
      'body: an upload that is refused',
      async () => (await fetch('/private', post(form(['f', new File(['a'], 'a.txt')])))).status,
      401,
    ],
    ['body: a GET has none', () => failure(() => fetch('/echo', { body: 'a' })), 'TypeError'],

    ['request: a URL object', async () => (await echo(new URL('/echo', location.href))).path, '/echo'],
    ['request: a relative URL', () => new Request('echo?a#b').url.replace(location.origin, ''), '/echo?a#b'],
    [
      'request: headers of each form',
      async () => {
        const given = [new Headers({ 'X-A': '1' }), [['X-A', '1']], { 'X-A': 1 }];
        return (await Promise.all(given.map((headers) => echo('/echo', { headers })))).map(
          (it) => it.headers['x-a'],
        );
      },
      ['1', '1', '1'],
    ],
    [
      'request: the options of fetch overrule it',
      async () => {
        const { method, body, headers } = await echo(
          new Request('/echo', post('old', { headers: { 'X-A': '1' } })),
          {
            method: 'PUT',
            body: 'new',
          },
        );
        return [method, body, headers['x-a']];
      },
      ['PUT', 'new', '1'],
    ],
    [
      'request: a header that is set later is sent',
      async () => {
        const request = new Request('/echo');
        request.headers.set('X-A', '1');
        return (await echo(request)).headers['x-a'];
      },
      '1',
    ],
    [
      'request: its form can be read back',
      async () => {
        const data = await new Request('/echo', post(form(['f', new File(['abc'], 'a.txt')]))).formData();
        return [data instanceof FormData, data.get('f').name, await data.get('f').text()];
      },
      [true, 'a.txt', 'abc'],
    ],
    [
      'request: it is used up once it is sent',
      async () => {
        const request = new Request('/echo', post('a'));
        await fetch(request);
        return [request.bodyUsed, await failure(() => fetch(request))];
      },
      [true, 'TypeError'],
    ],
    [
      'option: cache',
      async () => (await echo('/echo', { cache: 'no-store' })).headers['cache-control'],
      'no-cache',
    ],
    [
      'option: referrer',
      async () =>
        (await echo('/echo', { referrer: `${location.origin}/from` })).headers.referer.replace(
          location.origin,
          '',
        ),
      '/from',
    ],
    [
      'request: it tells another origin of the page',
      async () => {
        const [got, posted] = [
          await echo(`${otherOrigin}/echo`),
          await echo(`${otherOrigin}/echo`, post('a')),
        ];
        return [got.headers.origin, posted.headers.origin, got.headers.referer].map((it) =>
          it.replace(location.origin, 'page'),
        );
      },
      ['page', 'page', 'page/'],
    ],
    [
      'option: referrerPolicy',
      async () => (await echo('/echo', { referrerPolicy: 'no-referrer' })).headers.referer ?? null,
      null,
    ],
    [
      'option: keepalive',
      async () => (await echo('/echo', post(new Blob(['a']), { keepalive: true }))).body,
      'a',
    ],
    [
      'option: integrity that fits, after a redirect',
      async () => {
        const integrity = 'sha256-LPJNul+wow4m6DsqxbninhsWHlwfp0JecwQzYpOLmCQ=';
        return (await fetch(redirect({ status: 302, to: '/text' }), { integrity })).text();
      },
      'hello',
    ],
    [
      'option: integrity that does not fit',
      () => failure(() => fetch('/text', { integrity: `sha256-${'A'.repeat(43)}=` })),
      'TypeError',
    ],

    [
      'response: its head',
      async () => {
        const response = await fetch('/missing#a');
        const { status, statusText, ok, redirected, url } = response;
        return [
          response instanceof Response,
          status,
          statusText,
          ok,
          redirected,
          url.replace(location.origin, ''),
        ];
      },
      [true, 404, 'Not Found', false, false, '/missing'],
    ],
    [
      "response: its headers are the page's, in lower case",
      async () => {
        const { headers } = await fetch('/json');
        return [headers instanceof Headers, Object.fromEntries(new Headers(headers))['x-mixed-case']];
      },
      [true, '1'],
    ],
    [
      "response: its JSON is made of the page's objects",
      async () => {
        const value = await echo('/json');
        return [value instanceof Object, value.list instanceof Array, value];
      },
      [true, true, { list: [1] }],
    ],
    [
      'response: its ArrayBuffer',
      async () => {
        const buffer = await (await fetch('/bytes')).arrayBuffer();
        return [buffer instanceof ArrayBuffer, ...new Uint8Array(buffer)];
      },
      [true, 0, 128, 255],
    ],
    [
      'response: its Blob reads itself',
      async () => {
        const blob = await (await fetch('/text')).blob();
        return [blob instanceof Blob, blob.type.split(';')[0], blob.size, await blob.text()];
      },
      [true, 'text/plain', 5, 'hello'],
    ],
    [
      'response: its Blob goes into a FileReader',
      async () => read(await (await fetch('/text')).blob()),
      'hello',
    ],
    [
      'response: its Blob goes into a FormData',
      async () =>
        arrived(await echo('/echo', post(form(['f', await (await fetch('/bytes')).blob(), 'a.png'])))),
      multipart(filePart('f', 'a.png', 'image/png', '\x00\x80\xff')),
    ],
    [
      'response: its form',
      async () => {
        const data = await (await fetch('/form')).formData();
        const file = data.get('f');
        return [data instanceof FormData, data.get('a'), file.name, file.type, await file.text()];
      },
      [true, '1', 'f.txt', 'text/csv', 'x,y'],
    ],
    ['response: a compressed one', async () => (await fetch('/gzip')).text(), 'unpacked'],
    [
      'response: an empty one',
      async () => [(await fetch('/empty')).status, await (await fetch('/empty')).text()],
      [204, ''],
    ],
    ['response: to HEAD', async () => (await fetch('/text', { method: 'HEAD' })).text(), ''],
    ['response: from another origin', async () => (await fetch(`${otherOrigin}/text`)).text(), 'hello'],
    [
      'response: one that the page makes of a Blob',
      async () => {
        const response = new Response(new Blob(['abc'], { type: 'text/csv' }));
        return [response.headers.get('content-type'), await response.text()];
      },
      ['text/csv', 'abc'],
    ],
    [
      'stream: a body is read as it comes, and cancelled',
      async () => {
        const reader = (await fetch('/endless')).body.getReader();
        const { value } = await reader.read();
        await reader.cancel();
        return new TextDecoder().decode(value);
      },
      'first',
    ],

    [
      'clone: both have the body',
      async () => {
        const response = await fetch('/json');
        await fetch('/text');
        const copy = response.clone();
        return [
          await response.json(),
          await copy.json(),
          copy instanceof Response,
          copy.url === response.url,
        ];
      },
      [{ list: [1] }, { list: [1] }, true, true],
    ],
    [
      "clone: its Blob is the page's",
      async () => (await (await fetch('/text')).clone().blob()) instanceof Blob,
      true,
    ],
    [
      'clone: a Request is sent, and its clone read',
      async () => {
        const request = new Request('/echo', post('a'));
        const copy = request.clone();
        return [(await echo(request)).body, await copy.text()];
      },
      ['a', 'a'],
    ],
    [
      'clone: none is made of a body that was read',
      async () => {
        const response = await fetch('/text');
        await response.text();
        return failure(() => response.clone());
      },
      'TypeError',
    ],

    [
      'signal: one that is not aborted',
      async () => (await fetch('/text', { signal: new AbortController().signal })).text(),
      'hello',
    ],
    [
      'signal: aborted before the call',
      () => {
        const controller = new AbortController();
        controller.abort();
        return failure(() => fetch('/text', { signal: controller.signal }));
      },
      'other: AbortError',
    ],
    [
      'signal: aborted in flight',
      () => abortedBy((signal) => fetch('/hang', { signal })),
      'other: AbortError',
    ],
    [
      'signal: of a Request',
      () => abortedBy((signal) => fetch(new Request('/hang', { signal }))),
      'other: AbortError',
    ],
    [
      'signal: of a clone',
      () => abortedBy((signal) => fetch(new Request('/hang', { signal }).clone())),
      'other: AbortError',
    ],
    [
      'signal: its reason is thrown',
      () => abortedBy((signal) => fetch('/hang', { signal }), 'why'),
      'other: why',
    ],
    [
      'signal: aborted while the body is read',
      async () => {
        const controller = new AbortController();
        const response = await fetch('/endless', { signal: controller.signal });
        const pending = failure(() => response.text());
        controller.abort();
        return pending;
      },
      'other: AbortError',
    ],
    ["signal: a Request's is the page's", () => new Request('/').signal instanceof AbortSignal, true],

    [
      "cookie: the document's is sent",
      async () => {
        document.cookie = 'theme=dark';
        return (await echo('/echo')).cookies.theme;
      },
      'dark',
    ],
    [
      'cookie: a POST that includes credentials arrives whole',
      async () => {
        document.cookie = 'whole=1';
        const { cookies, body } = await echo('/echo', post('a', { credentials: 'include' }));
        return [cookies.whole, body];
      },
      ['1', 'a'],
    ],
    [
      'cookie: an HttpOnly one is sent, and hidden',
      async () => {
        await setCookie('session=1; HttpOnly');
        return [(await echo('/echo')).cookies.session, document.cookie.includes('session')];
      },
      ['1', false],
    ],
    [
      'cookie: a Secure one is sent to localhost',
      async () => {
        await setCookie('safe=1; Secure');
        return [(await echo('/echo')).cookies.safe, document.cookie.includes('safe=1')];
      },
      ['1', true],
    ],
    [
      'cookie: one of another path is not sent',
      async () => {
        await setCookie('aside=1; Path=/aside');
        return 'aside' in (await echo('/echo')).cookies;
      },
      false,
    ],
    [
      'cookie: none goes to another host',
      async () => {
        document.cookie = 'home=1';
        return 'home' in (await echo(`${otherOrigin}/echo`, { credentials: 'include' })).cookies;
      },
      false,
    ],
    [
      'cookie: a redirect sets one for the next request',
      async () => (await echo(redirect({ status: 302, cookie: 'hop=1' }))).cookies.hop,
      '1',
    ],
    [
      'cookie: none is sent with credentials omitted',
      async () => {
        document.cookie = 'kept=1';
        return (await echo('/echo', { credentials: 'omit' })).cookies;
      },
      {},
    ],
    [
      'cookie: none is stored with credentials omitted',
      async () => {
        await setCookie('omitted=1', { credentials: 'omit' });
        return document.cookie.includes('omitted');
      },
      false,
    ],

    ...[
      [301, 'POST', ['GET', '']],
      [302, 'POST', ['GET', '']],
      [302, 'PUT', ['PUT', 'a']],
      [303, 'PUT', ['GET', '']],
      [308, 'POST', ['POST', 'a']],
    ].map(([status, method, expected]) => [
      `redirect: a ${status} after a ${method}`,
      async () => {
        const sent = await echo(redirect({ status }), { method, body: 'a' });
        return [sent.method, sent.body];
      },
      expected,
    ]),
    [
      'redirect: the response and its clone tell of it',
      async () => {
        const response = await fetch(redirect({ status: 302 }));
        return [response.redirected, response.clone().redirected, response.url.replace(location.origin, '')];
      },
      [true, true, '/echo'],
    ],
    [
      'redirect: Authorization stays within the origin',
      async () => {
        const init = { headers: { Authorization: 'a' } };
        const sent = (to) =>
          echo(redirect({ status: 302, to }), init).then((it) => it.headers.authorization ?? null);
        return [await sent('/echo'), await sent(`${otherOrigin}/echo`)];
      },
      ['a', null],
    ],
    [
      'redirect: manual',
      async () => (await fetch(redirect({ status: 302 }), { redirect: 'manual' })).type,
      'opaqueredirect',
    ],
    [
      'redirect: error',
      () => failure(() => fetch(redirect({ status: 302 }), { redirect: 'error' })),
      'TypeError',
    ],
    [
      'redirect: one that the page makes',
      () => Response.redirect('/a', 303).headers.get('location') === `${location.origin}/a`,
      true,
    ],
    ['redirect: without end', () => failure(() => fetch('/loop')), 'TypeError'],

    [
      'mode: same-origin',
      async () => {
        const tried = (url) => failure(() => fetch(url, { mode: 'same-origin' }));
        return [await tried('/text'), await tried(`${otherOrigin}/text`)];
      },
      ['no error', 'TypeError'],
    ],
    [
      'mode: no-cors',
      async () => {
        const init = { mode: 'no-cors', headers: { Authorization: 'a', 'Accept-Language': 'de' } };
        const [{ headers }, hidden] = [await echo('/echo', init), await fetch(`${otherOrigin}/text`, init)];
        return [
          'authorization' in headers,
          headers['accept-language'],
          hidden.type,
          hidden.status,
          await hidden.text(),
        ];
      },
      [false, 'de', 'opaque', 0, ''],
    ],

    [
      "error: an abort is the page's DOMException",
      () => {
        const controller = new AbortController();
        const pending = fetch('/hang', { signal: controller.signal });
        controller.abort();
        return pending.catch((error) => [error instanceof DOMException, new Error() instanceof DOMException]);
      },
      [true, false],
    ],
    ['error: a reset', () => failure(() => fetch('/reset')), 'TypeError'],
    ['error: a body that is cut', () => failure(async () => (await fetch('/cut')).text()), 'TypeError'],
    ['error: a URL that is none', () => failure(() => fetch('http://[')), 'TypeError'],
    [
      'error: a body that is read twice',
      async () => {
        const response = await fetch('/text');
        await response.text();
        return failure(() => response.text());
      },
      'TypeError',
    ],
    [
      'error: a body that is no JSON',
      () => echo('/text').catch((error) => error instanceof SyntaxError),
      true,
    ],
  ];
};
