import axios from 'axios';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { echoServer } from '../../support/origin.js';
import { start, webMock } from '../../support/server.js';

beforeEach(() => {
  for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
});
afterEach(() => vi.unstubAllEnvs());

function report() {
  try {
    webMock.assert.get('/a').withHeader('x', 'y').wasRequested();
  } catch (error) {
    return error.message;
  }
}

describe('a request for baseURL', () => {
  test.for(['HTTP_PROXY', 'http_proxy', 'ALL_PROXY'])('that %s has diverted is explained', async (name) => {
    const proxy = await start();
    vi.stubEnv(name, proxy.baseURL.replace('//', '//user:hunter2@'));
    await axios.get(webMock.urlFor('a'), { validateStatus: null });

    expect(proxy.history).toHaveLength(1);
    expect(report()).toContain(`${name} is set`);
    expect(report()).toContain('Add 127.0.0.1 to NO_PROXY');
    expect(report()).not.toContain('hunter2');
  });

  test('is explained although another client has come through', async () => {
    vi.stubEnv('HTTP_PROXY', (await start()).baseURL);
    await fetch(webMock.urlFor('b'));
    expect(report()).toContain('HTTP_PROXY is set');
  });

  test('that has come is not blamed on the proxy', async () => {
    vi.stubEnv('HTTP_PROXY', (await start()).baseURL);
    await fetch(webMock.urlFor('a'));
    expect(report()).not.toContain('PROXY');
  });

  test.for([
    { HTTP_PROXY: 'http://127.0.0.1:1', NO_PROXY: 'db, 127.0.0.1' },
    { HTTP_PROXY: 'http://127.0.0.1:1', no_proxy: '*' },
    { HTTPS_PROXY: 'http://127.0.0.1:1' },
  ])('is not blamed on %j', (variables) => {
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    expect(report()).not.toContain('PROXY');
  });
});

describe('under an intercept and a block', () => {
  test.for([
    ['HTTP_PROXY', 'http://api.test'],
    ['HTTPS_PROXY', 'https://api.test'],
  ])('the refusal of the proxy names %s, and its advice works', async ([name, origin]) => {
    const proxy = await echoServer();
    vi.stubEnv(name, `http://127.0.0.1:${proxy.port}`);
    webMock.intercept(origin);
    webMock.blockNetwork({ loopback: false });
    webMock.stubRequest('GET', '/').toRespond(204);

    const advice = new RegExp(`the proxy in ${name}\\. Add .* to NO_PROXY`);
    await expect(axios.get(origin)).rejects.toThrow(advice);
    expect(() => webMock.verify()).toThrow(advice);

    vi.stubEnv('NO_PROXY', 'api.test');
    expect((await axios.get(origin)).status).toBe(204);
    expect(proxy.sockets).toEqual([]);
  });

  test('the refusal of another host does not name the proxy', async () => {
    const other = await echoServer();
    vi.stubEnv('HTTP_PROXY', 'http://127.0.0.1:1');
    webMock.blockNetwork({ loopback: false });
    await expect(fetch(`http://127.0.0.1:${other.port}`)).rejects.toThrow();
    expect(() => webMock.verify()).toThrow('To stub it');
  });
});
