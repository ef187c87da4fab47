import http from 'node:http';
import https from 'node:https';
import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { lookup, nodeGet } from '../../support/origin.js';
import { thrownBy } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const answer = (server, text, path = '*') => server.stubRequest('GET', path).toRespond().withBody(text);

/** A real server, and a way to name it beneath `example.test`. */
async function realOrigin() {
  const real = await start();
  answer(real, 'real');
  return (host) => `http://${host}:${real.port}`;
}

test('a wildcard takes any host beneath its domain, at any depth, and no other', async () => {
  const at = await realOrigin();
  const undo = webMock.intercept(at('*.example.test'));
  answer(webMock, 'mock');
  const hosts = [
    'a.example.test',
    'a.b.EXAMPLE.test',
    'example.test',
    'anexample.test',
    'a.example.test.test',
  ];
  const answers = await Promise.all(hosts.map((host) => nodeGet(at(host), { lookup })));
  expect(answers).toEqual(['mock', 'mock', 'real', 'real', 'real']);
  expect(webMock.history.map(({ url }) => url).sort()).toEqual([
    `${at('a.b.example.test')}/`,
    `${at('a.example.test')}/`,
  ]);
  undo();
  expect(await nodeGet(at('a.example.test'), { lookup })).toBe('real');
});

test('over https, each host shows a certificate of its own', async () => {
  webMock.intercept('https://*.example.test');
  answer(webMock, 'any', 'https://*.example.test/x');
  answer(webMock, 'eu', 'https://eu.example.test/x');
  const get = (host) => nodeGet(`https://${host}.example.test/x`, { lookup, agent: new https.Agent() });
  expect([await get('us'), await get('eu')]).toEqual(['any', 'eu']);
  webMock.assert.get('https://*.example.test/x').wasRequestedTimes(2);
  webMock.assert.get('https://*.us.example.test/x').wasNotRequested();
});

test('an exact origin or a narrower wildcard of another server wins, over a pooled connection too', async () => {
  const [at, other] = [await realOrigin(), await start()];
  const agent = new http.Agent({ keepAlive: true });
  const get = () => nodeGet(at('a.eu.example.test'), { lookup, agent });
  webMock.intercept(at('*.example.test'));
  answer(webMock, 'wide');
  answer(other, 'narrow');
  for (const host of ['a.eu.example.test', '*.eu.example.test']) {
    expect(await get()).toBe('wide');
    const undo = other.intercept(at(host));
    expect(await get()).toBe('narrow');
    undo();
  }
  expect(await get()).toBe('wide');
  expect(() => other.intercept(at('*.example.test'))).toThrow('already intercepted');
  expect(() => webMock.intercept(at('*.example.test'))).not.toThrow();
});

test.each([
  'https://*',
  'https://api.*.test',
  'https://api*.example.test',
  'https://*.*.test',
  'https://example.test:*',
  '*://example.test',
])('the wildcard in %s is refused, with no advice that would fail', (origin) => {
  expect(() => webMock.intercept(origin)).toThrow(/wildcard/);
  if (!origin.startsWith('*'))
    expect(thrownBy(() => webMock.stubRequest('GET', `${origin}/a`)).message).toMatch(
      /^(?!.*intercept\().*wildcard/,
    );
});

test('a call that takes one origin refuses a wildcard', () => {
  expect(() => webMock.failConnections('https://*.example.test', 'dns')).toThrow('no wildcard');
  expect(() => new WebMock().blockNetwork({ allow: ['https://*.example.test'] })).toThrow('no wildcard');
});
