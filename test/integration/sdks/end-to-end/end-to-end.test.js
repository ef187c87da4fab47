import http from 'node:http';
import { expect, test, vi } from 'vitest';
import { attached, failuresIn, listen, runPlaywright } from './run-playwright.js';

vi.setConfig({ testTimeout: 280_000 });

const run = (args, env) => runPlaywright(import.meta.dirname, args, env);

test('40 tests on four workers each get their own answers from one app', async () => {
  const runs = Number(process.env.END_TO_END_RUNS ?? 1);
  const results = await run(['parallel.spec', `--repeat-each=${runs}`]);
  expect([failuresIn(results), results.length]).toEqual([[], 40 * runs]);
});

test('the app, its children and the browser all reach their test', async () => {
  const results = await run(['features.spec', '--workers=2']);
  expect([failuresIn(results), results.length]).toEqual([[], 13]);
});

test('a mistake fails its test with the cause, and with attachments', async () => {
  const results = Object.fromEntries(
    (await run(['mistakes.spec', '--workers=1'], { BLOCK: '1' })).map((it) => [it.title, it]),
  );
  expect(attached(results.unmatched, 'webmocks reports')).toMatch(
    /No stub matched GET \/v1\/customers\/me[^]*Closest stub/,
  );
  expect(JSON.parse(attached(results.unmatched, 'webmocks history'))).toMatchObject([
    { method: 'GET', responseStatus: 501 },
  ]);
  expect(results.unlisted.error.message).toContain('appEnv does not list');
  expect(results.blocked.error.message).toContain("blockNetwork refused the app's connection");
});

test('an app that was already running fails the test, and gets no request', async () => {
  const seen = [];
  const PORT = await listen(
    http.createServer((request, response) => response.end(void seen.push(request.url))),
  );
  const [result] = await run(['parallel.spec', '--grep=test 0 '], { PORT, REUSE: '1' });
  expect(JSON.stringify(result.errors)).toContain('not started with the variables of appEnv');
  expect(seen).toEqual([]);
});
