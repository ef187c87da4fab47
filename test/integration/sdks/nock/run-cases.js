// Runs every case through the library that its argument names, and prints what each case saw.
// Each library has a process of its own, since nock patches that for good.
import { once } from 'node:events';
import http from 'node:http';
import { cases } from './cases/index.js';

const [library] = process.argv.slice(2);

/** A server that stands for the real service, so that a case sees when a request gets through. */
async function startOrigin() {
  const server = http.createServer((_request, response) => response.end('real'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { origin: `http://127.0.0.1:${server.address().port}`, server };
}

/** No name resolves, so a request that gets past a library goes nowhere. */
const lookup = (name, _options, done) => done(new Error(`${name} was looked up.`));

/** Sends with `node:http`, which leaves a path as it is written. Gives the response, or the error. */
function exchange(origin, path = '/a', { method, headers, body } = {}) {
  const { hostname, port } = new URL(origin);
  const options = {
    hostname,
    port,
    lookup,
    path,
    headers,
    agent: false,
    method: method ?? (body === undefined ? 'GET' : 'POST'),
  };
  return new Promise((resolve) => {
    const request = http.request(options, async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      resolve({ status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() });
    });
    request.on('error', (error) => resolve({ error })).end(body);
  });
}

/** A response in a few words. nock 14 refuses a request that it has no interceptor for, where the others answer 501. */
function summary({ error, status, text }) {
  if (error?.code === 'ERR_NOCK_NO_MATCH' || status === 501) return 'no match';
  return error ? `error ${error.code}` : `${status} ${text}`.trim();
}

async function withNock(declare, context) {
  const { default: nock } = await import(library);
  try {
    return await context.observe(
      declare({ ...context, nock, scope: nock(context.origin), isNock15: library === 'nock15' }),
    );
  } finally {
    nock.cleanAll();
    nock.enableNetConnect();
    nock.emitter.removeAllListeners('no match');
  }
}

async function withWebMocks(declare, context) {
  const { WebMock } = await import('../../../../dist/index.js');
  const webMock = await WebMock.start({ strict: false });
  try {
    webMock.intercept(context.origin);
    const stub = (method, path) => webMock.stubRequest(method, path);
    return await context.observe(declare({ ...context, webMock, stub }));
  } finally {
    await webMock.stop().catch(() => {});
  }
}

async function run(each) {
  const [main, other] = [await startOrigin(), await startOrigin()];
  const context = {
    origin: main.origin,
    otherOrigin: other.origin,
    exchange: (path, options) => exchange(options?.origin ?? main.origin, path, options),
    send: async (path, options) => summary(await context.exchange(path, options)),
    observe: (declared) => each.observe(context, declared),
  };
  try {
    return await (library === 'webmocks'
      ? withWebMocks(each.webmocks, context)
      : withNock(each.nock, context));
  } catch (error) {
    return `threw ${error.message}`;
  } finally {
    for (const { server } of [main, other]) server.close();
  }
}

const seen = [];
for (const each of cases) seen.push(each.only && !each.only.includes(library) ? null : await run(each));
process.stdout.write(JSON.stringify(seen), () => process.exit());
