import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { NO, OK, sending, toBothOrigins } from './steps.js';

const REAL = '200 real';
const secure = (origin) => origin.replace('http:', 'https:');

async function statusOverTLS(origin, options) {
  const [response] = await once(https.get(`${secure(origin)}/a`, options), 'response');
  return response.resume().statusCode;
}

/** Runs `use` with a file as `nock.back` writes it. */
function withFixture(origin, use) {
  const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
  try {
    const path = join(folder, 'fixture.json');
    writeFileSync(
      path,
      JSON.stringify([{ scope: origin, method: 'GET', path: '/a', status: 200, response: 'recorded' }]),
    );
    return use(path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const network = [
  {
    row: "`nock('https://api.example.com/v1')`",
    nock: ({ nock, origin, otherOrigin }) => [
      nock(`${origin}/v1`).persist().get('/a').reply(200),
      nock(otherOrigin).get('/b').reply(200),
    ],
    webmocks: ({ webMock, stub, origin, otherOrigin }) => [
      webMock.intercept(otherOrigin),
      stub('GET', `${origin}/v1/a`),
    ],
    observe: toBothOrigins('/v1/a'),
    gives: [OK, NO],
  },
  {
    row: '`nock(/regexp/)`, `filteringScope`',
    nock: ({ nock }) =>
      nock(/\.example\.test/)
        .get('/a')
        .reply(200),
    webmocks: ({ webMock, stub }) => [
      webMock.intercept('http://*.example.test'),
      stub('GET', 'http://*.example.test/a'),
    ],
    observe: ({ send }) => send('/a', { origin: 'http://eu.example.test' }),
    gives: OK,
  },
  {
    row: 'A request that no interceptor matches',
    nock: ({ scope }) => scope.get('/b').reply(200),
    webmocks: ({ stub }) => stub('GET', '/b'),
    observe: async ({ exchange }) => {
      const { status, error } = await exchange('/a');
      return status ?? error.code;
    },
    gives: 501,
    except: { nock: 'ERR_NOCK_NO_MATCH' },
  },
  {
    row: 'A test that runs out of interceptors to get a network error',
    nock: ({ scope }) => scope.get('/a').reply(503).get('/b').reply(200),
    webmocks: ({ stub }) => [
      stub('GET', '/a').toRespond(503).once(),
      stub('*', '*').toFail('reset').optional(),
    ],
    observe: async ({ exchange }) =>
      [await exchange(), await exchange()].map(({ status }) => status ?? 'error'),
    gives: [503, 'error'],
    except: { nock15: [503, 501] },
  },
  {
    row: '`nock.disableNetConnect()`',
    nock: ({ nock, scope }) => [nock.disableNetConnect(), scope.get('/a').reply(200)],
    webmocks: ({ webMock, stub }) => [webMock.blockNetwork({ loopback: false }), stub('GET', '/a')],
    observe: async (context) => (await toBothOrigins('/a')(context)).map((it) => it.split(' ')[0]),
    gives: [OK, 'error'],
  },
  {
    row: '`nock.enableNetConnect(host)`',
    nock: ({ nock, scope }) => [
      nock.disableNetConnect(),
      nock.enableNetConnect('127.0.0.1'),
      scope.get('/a').reply(200),
    ],
    webmocks: ({ webMock, stub }) => [
      webMock.blockNetwork({ loopback: false, allow: ['127.0.0.1'] }),
      stub('GET', '/a'),
    ],
    observe: toBothOrigins('/a'),
    gives: [OK, REAL],
  },
  {
    row: '`{ allowUnmocked: true }`',
    nock: ({ nock, origin, otherOrigin }) => [
      nock(origin, { allowUnmocked: true }).get('/a').reply(200),
      nock(otherOrigin).get('/b').reply(200),
    ],
    webmocks: ({ webMock, stub, origin, otherOrigin }) => [
      webMock.intercept(otherOrigin),
      stub('GET', `${origin}/a`).toRespond().once(),
      stub('*', `${origin}/*`).toPassThrough().optional(),
    ],
    observe: async (context) => [
      ...(await toBothOrigins('/')(context)),
      ...(await sending('/a', '/a')(context)),
    ],
    gives: [REAL, NO, OK, REAL],
  },
  {
    row: '`.passthrough()`, in nock 15',
    only: ['nock15', 'webmocks'],
    nock: ({ scope }) => scope.get('/a').passthrough().get('/b').reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').toPassThrough().once(),
    observe: sending('/a', '/a'),
    gives: [REAL, NO],
  },
  {
    row: 'A client whose agent names a proxy that does not exist',
    nock: ({ nock, origin, otherOrigin }) => {
      nock(secure(origin)).get('/a').reply(200);
      // That server is no proxy, and hangs up on a CONNECT.
      return otherOrigin;
    },
    webmocks: async ({ webMock, stub, origin }) => {
      webMock.intercept(secure(origin));
      stub('GET', '/a');
      return (await webMock.proxyEnv()).HTTPS_PROXY;
    },
    observe: async ({ origin }, proxy) =>
      statusOverTLS(origin, { agent: new HttpsProxyAgent(await proxy) }).catch(() => 'error'),
    gives: 200,
    except: { nock15: 'error' },
  },
  {
    row: 'A client whose `cert` and `key` are dummy text',
    nock: ({ nock, origin }) => nock(secure(origin)).get('/a').reply(200),
    webmocks: ({ webMock, stub, origin }) => [webMock.intercept(secure(origin)), stub('GET', '/a')],
    observe: ({ origin }) =>
      statusOverTLS(origin, { cert: 'dummy', key: 'dummy', agent: false }).catch(({ code }) => code),
    gives: 'ERR_OSSL_PEM_NO_START_LINE',
    except: { nock: 200 },
  },
  {
    row: '`nock.back(file)`, `nock.load(file)`, `nock.recorder`',
    nock: ({ nock, origin }) => void withFixture(origin, (path) => nock.load(path)),
    webmocks: ({ webMock, origin }) => {
      try {
        withFixture(origin, (path) => webMock.useRecording(path));
      } catch (error) {
        return /in the format of nock.back/.exec(error.message)?.[0] ?? error.message;
      }
    },
    observe: ({ send }, refusal) => refusal ?? send('/a'),
    gives: '200 recorded',
    except: { webmocks: 'in the format of nock.back' },
  },
];
