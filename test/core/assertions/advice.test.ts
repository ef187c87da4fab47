import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WebMock } from 'webmocks';
import { documentOf, OK } from '../../support/openapi.js';
import { lookup, nodeGet } from '../../support/origin.js';
import { thrownBy } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const run = (code) => new Function('webMock', `return ${code}`)(webMock);
const adviceIn = ({ message }) => /webMock\.intercept\('[^']*'\)/.exec(message)?.[0];

test.each([
  ['an origin', () => webMock.stubRequest('GET', 'https://API.example.test:443/a')],
  ['a wildcard', () => webMock.stubRequest('GET', 'https://*.example.test/a')],
  ['a WebSocket URL', () => webMock.assert.get('wss://*.example.test:8443/a').wasNotRequested()],
  ['a URL with a user', () => webMock.stubRequest('GET', 'http://user:word@example.test/a')],
  [
    'a contract',
    () => webMock.useOpenAPI(documentOf({ '/a': { get: OK } }), { origin: 'https://example.test' }),
  ],
])('the intercept that is advised for %s mends the call', (_what, call) => {
  run(adviceIn(thrownBy(call)));
  expect(call).not.toThrow();
});

test.each(['ftp://example.test/a', 'https://*/a', 'https://:shop.example.test/a', 'http:///a'])(
  'no intercept is advised for %s, where none would work',
  (url) => expect(adviceIn(thrownBy(() => webMock.stubRequest('GET', url)))).toBeUndefined(),
);

test.each(['example.test', '*.example.test', 'https://example.test/v1', 'https://*.example.test/v1'])(
  'the spelling that is advised for %s is accepted',
  (origin) => {
    const [, advised] = /(?:Write|Pass) '([^']+)'/.exec(thrownBy(() => webMock.intercept(origin)).message);
    expect(() => webMock.intercept(advised)).not.toThrow();
  },
);

test('both calls that blockNetwork advises let the request through', async () => {
  const real = await start();
  const url = `http://api.example.test:${real.port}/`;
  const unblock = webMock.blockNetwork();
  const error = await nodeGet(url, { lookup }).catch((thrown) => thrown);
  expect(() => webMock.verify()).toThrow('refused');

  const undo = run(adviceIn(error));
  await nodeGet(url, { lookup });
  undo();
  unblock();
  run(`webMock.${/blockNetwork\(\{.*\}\)/.exec(error.message)[0]}`);
  await nodeGet(url, { lookup });
  expect([webMock.history.length, real.history.length]).toEqual([1, 1]);
});

test('every member of WebMock and every chained call that a message names exists', () => {
  const lines = readdirSync('src', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => readFileSync(`src/${file}`, 'utf8').split('\n'));
  const texts = lines.flatMap((line) => line.match(/'[^']* [^']*'|"[^"]* [^"]*"|`[^`]* [^`]*`/g) ?? []);
  const named = (pattern) => texts.flatMap((text) => text.replace(/\$\{.*?\}/g, '').match(pattern) ?? []);
  const api = readFileSync('.ci/public-api.txt', 'utf8');

  const members = named(/(?<=webMock\.)\w+/g);
  const chained = named(/\b(?:with|was|then)[A-Z]\w+(?=\()|\bto(?:Respond|Fail|Pass|Accept|Reply)\w*/g);
  expect(Math.min(members.length, chained.length)).toBeGreaterThan(10);
  expect(members.filter((name) => !(name in WebMock.prototype))).toEqual([]);
  expect(chained.filter((name) => !new RegExp(`\\b${name}\\b`).test(api))).toEqual([]);
});
