import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';

const run = async (...args) =>
  JSON.parse((await promisify(execFile)(process.execPath, args, { timeout: 20_000 })).stdout);
const libraries = ['nock', 'msw', ...(parseInt(process.versions.node) >= 22 ? ['nock15', 'msw3'] : [])];
const ORDERS = [
  'we they -we -they',
  'we they -they -we',
  'they we -we -they',
  'they we -they -we',
  'they we block',
  'we block they',
];

describe.each(libraries)('beside %s', (library) => {
  const cases = ORDERS.flatMap((order) => ['http', 'https'].map((scheme) => [order, scheme]));
  test.concurrent.each(cases)('in the order %s, each keeps its %s origin', async (order, scheme) => {
    const active = new Set();
    const expected = order.split(' ').map((step) => {
      if (!active.delete(step.slice(1))) active.add(step);
      const answers = [active.has('we') ? 'ours' : '-', active.has('they') ? 'theirs' : '-'].flatMap((it) => [
        it,
        it,
      ]);
      return {
        answers: answers.join(' '),
        escaped: active.has('block') ? 0 : answers.filter((it) => it === '-').length,
      };
    });
    expect(
      await run('test/integration/sdks/intercept/beside.js', library, scheme, ...order.split(' ')),
    ).toEqual(expected);
  });
});

test.each(['before', 'after'])(
  "OpenTelemetry, started %s the intercept, sees the client's URLs",
  async (when) => {
    const code = `
    const require = module.constructor.createRequire(process.cwd() + '/test/integration/sdks/');
    const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');
    const exporter = new InMemorySpanExporter();
    new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
    const trace = () => [
      new (require('@opentelemetry/instrumentation-http').HttpInstrumentation)(),
      new (require('@opentelemetry/instrumentation-undici').UndiciInstrumentation)(),
    ];
    require('../../../dist/index.cjs').WebMock.start().then(async (webMock) => {
      const origin = 'https://localhost:' + webMock.port;
      const before = '${when}' === 'before' && trace();
      webMock.intercept(origin);
      const instrumentations = before || trace();
      await (await fetch(origin + '/a')).text();
      await new Promise((resolve) => require('https').get(origin + '/b', (it) => it.resume().on('close', resolve)));
      for (const it of instrumentations) it.disable();
      await (await fetch(origin + '/c')).text();
      const urls = exporter.getFinishedSpans().flatMap(({ kind, attributes }) => (kind === 2 ? attributes['url.full'] ?? attributes['http.url'] : []));
      console.log(JSON.stringify([urls, webMock.history.map((it) => it.url)].map((all) => all.join().replaceAll(origin, ''))));
      await webMock.stop();
    });`;
    expect(await run('-e', `{${code}}`)).toEqual(['/a,/b', '/a,/b,/c']);
  },
);

test("a warm tunnel of https-proxy-agent's is rerouted", async () => {
  const [{ WebMock }, { HttpsProxyAgent }, https] = await Promise.all([
    import('webmocks'),
    import('https-proxy-agent'),
    import('node:https'),
  ]);
  await using far = await WebMock.start();
  await using webMock = await WebMock.start();
  const origin = `https://localhost:${far.port}`;
  const agent = new HttpsProxyAgent((await far.proxyEnv()).https_proxy, { keepAlive: true });
  const get = () =>
    new Promise((resolve) =>
      https.get(origin, { agent, rejectUnauthorized: false }, (it) => it.resume().on('close', resolve)),
    );
  await get();
  webMock.intercept(origin);
  await get();
  expect([far.history.length, webMock.history.length]).toEqual([1, 1]);
});
