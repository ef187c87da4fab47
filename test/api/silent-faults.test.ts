import { execFile } from 'node:child_process';
import { once } from 'node:events';
import http2 from 'node:http2';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { root, runNode } from '../support/child.js';
import { get, post, postJSON, send, statusOf } from '../support/client.js';
import { rejectionOf } from '../support/outcomes.js';
import { restartWith, start, webMock } from '../support/server.js';

test.each([
  ['a Node stream', () => Readable.from(['a'])],
  ['a web stream', () => new Response('a').body],
  [
    'a generator',
    function* () {
      yield 'a';
    },
  ],
  [
    'an async generator',
    async function* () {
      yield 'a';
    },
  ],
  ['an iterator', () => ['a'].values()],
])('%s that is returned twice gives 500', async (_what, make) => {
  const same = make();
  webMock
    .stubRequest('GET', '/')
    .toRespond()
    .withStream(() => same);
  expect([(await send()).text, await statusOf()]).toEqual(['a', 500]);
  expect(() => webMock.verify()).toThrow('Make a new one inside the function');
});

test('HTTP/2 joins cookies, sends no body with 205, and explains a status that it cannot carry', async () => {
  await restartWith({ http2: true });
  webMock.stubRequest('GET', '/').toRespond(205).withBody('no').thenRespond(700);
  const session = http2.connect(webMock.baseURL);
  const call = async () => {
    const stream = session.request({ cookie: ['a=1', 'b=2'] });
    return [(await once(stream, 'response'))[0][':status'], (await stream.toArray()).join('')];
  };
  expect([await call(), await call()]).toEqual([
    [205, ''],
    [500, expect.stringContaining('200 to 599')],
  ]);
  session.destroy();
  expect(webMock.history.first.headers.get('cookie')).toBe('a=1; b=2');
  expect(() => webMock.verify()).toThrow('status 700');
});

test('an untrusted certificate is named at once', async () => {
  const server = await start({ https: true });
  await rejectionOf(fetch(server.baseURL));
  expect(() => server.assert.get('/').wasRequested()).toThrow(/trust webMock.certificate/);
});

test("with cors, neither a '*' stub nor a '*' assertion counts a preflight", async () => {
  await restartWith({ cors: true });
  await get('/me', {
    method: 'OPTIONS',
    headers: { origin: 'http://localhost', 'access-control-request-method': 'PUT' },
  });
  webMock.assert.request('*', '/me').wasNotRequested();
  expect(webMock.assert.options('/me').wasRequestedOnce().responseStatus).toBe(204);
});

test('a port that fetch refuses is skipped', async () => {
  const server = await start({ portFrom: 10080 });
  expect([server.port > 10080, (await fetch(server.baseURL)).status]).toEqual([true, 501]);
});

test('a report names an undeclared prefix', async () => {
  webMock.stubRequest('POST', '/').withXML('/Envelope');
  expect((await send({ body: '<s:Envelope/>' })).text).toContain('the prefix "s" of s:Envelope');
  expect((await send({ body: '<a x:b="1"/>' })).text).toContain('the prefix "x" of x:b');
});

test('a 501 holds no XML of the request, and its stub still matches', async () => {
  webMock.stubRequest('POST', '/').withBody('other');
  for (const body of ['<Envelope><Body><Get><Id>7</Id></Get></Body></Envelope>', 'a <b>c</b>']) {
    const report = await (await post('/', body)).text();
    expect(report).not.toContain('<');
    new Function('webMock', report.trimEnd().split('\n').at(-1))(webMock);
    expect((await post('/', body)).status).toBe(200);
  }
});

test('the stub to paste has what tells requests apart, and nothing that changes from run to run', async () => {
  const call = (action, n) =>
    postJSON(`/?t=${n}&page=2`, { id: 1, meta: { clientVersion: n } }, { soapaction: `"${action}"` });
  const report = await (await call('Get', 1)).text();
  new Function('webMock', report.trimEnd().split('\n').at(-1))(webMock);
  expect((await call('Get', 2)).status).toBe(200);
  expect(await (await call('Delete', 1)).text()).toMatch(
    /^No stub matched POST \S+ \(Delete\)[^]*Closest stub: POST \/ \(Get\)/,
  );
});

test("stop(), delays and waits work under node:test's timers, mocked before the import", async () => {
  const output = await runNode(
    `import { mock } from 'node:test';
    mock.timers.enable();
    const { WebMock } = await import('webmocks');
    const webMock = await WebMock.start();
    await webMock.assert.get('/').wasNotRequestedWithin(5);
    await webMock.stop();
    console.log('stopped');`,
    { flags: ['--no-warnings'] },
  );
  expect(output).toContain('stopped');
});

test('NODE_DEBUG=webmocks prints each exchange and each report', async () => {
  const code = `
    const { WebMock } = require('webmocks');
    WebMock.start().then(async (webMock) => {
      webMock.stubRequest('GET', '/a').toRespond(204);
      for (const path of ['a', 'b']) await fetch(webMock.urlFor(path));
      await webMock.stop();
    });`;
  const run = (NODE_DEBUG) =>
    promisify(execFile)(process.execPath, ['-e', code], { cwd: root, env: { ...process.env, NODE_DEBUG } });
  expect((await run('other,webmocks')).stderr).toMatch(
    /#1 GET \/a .*: 204, by the stub[^]*No stub matched GET \/b[^]*#2 GET \/b .*: 501/,
  );
  expect((await run('other')).stderr).toBe('');
});

test('every call refuses a surplus argument', async () => {
  await get();
  const stub = () => webMock.stubRequest('GET', '/');
  const subjects = [
    () => webMock,
    stub,
    () => stub().toRespond(),
    () => stub().toAcceptWebSocket().stubMessage(),
    () => webMock.useOpenAPI('examples/shop/shop.yaml'),
    () => webMock.assert,
    () => webMock.history.last,
  ];
  const refuses = async (call) => {
    try {
      await call(...Array(5).fill('a'));
    } catch (error) {
      return /does not take|must be/.test(error.message);
    }
  };
  const lenient = [];
  for (const subject of subjects) {
    for (
      let type = Object.getPrototypeOf(subject());
      type !== Object.prototype;
      type = Object.getPrototypeOf(type)
    ) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
        if (
          typeof value !== 'function' ||
          /^(?:constructor|toString|toJSON|extend|content|toReply)$/.test(name)
        )
          continue;
        if (!(await refuses((...args) => subject()[name](...args)))) lenient.push(name);
      }
    }
  }
  expect(lenient).toEqual([]);
  for (const [name, ...args] of [
    ['wasRequestedTimes', 1],
    ['wasNotRequestedWithin', 1],
    ['wasRequestedWithin', 1, {}],
  ])
    expect(() => webMock.assert.get('/')[name](...args, 'a')).toThrow('does not take');
  for (const name of ['withJSONBody', 'withJSONIncluding', 'withHeaders', 'withQueryParams'])
    expect(() => stub()[name]({}, 'a')).toThrow('does not take');
  expect(() => new WebMock({}, 'a')).toThrow('does not take');
});

test("a bound method may still be a hook, which gets the runner's context", (context) => {
  webMock.stubRequest('GET', '/');
  webMock.reset(context);
  expect(webMock.stubRegistry).toEqual([]);
});
