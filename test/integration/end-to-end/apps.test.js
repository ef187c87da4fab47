import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { attached, failuresIn, freePort, listen, runPlaywright } from '../sdks/end-to-end/run-playwright.js';

const run = (args, env) => runPlaywright(import.meta.dirname, args, env);
const ONE_TEST = ['outside.spec', '--grep=front'];

async function expectPasses(count, args, env) {
  const results = await run(args, env);
  expect([failuresIn(results), results.length]).toEqual([[], count]);
}

async function errorOf(args, env) {
  const [result] = await run(args, env);
  return result.error.message;
}

// Each run has a new app, since a pool is most easily mistaken while it is new.
const runs = Array.from({ length: Number(process.env.END_TO_END_RUNS ?? 1) }, (_, i) => i + 1);

test.each(runs)("with four workers, no call gets another test's stub (run %i)", () =>
  expectPasses(33, ['owners.spec', '--workers=4'], { DISCOVER: '1' }),
);

test('a callback that waits for the pool does not get the stub of the test before it', () =>
  expectPasses(2, ['waiting-line.spec', '--workers=2']));

test('with serial, every call reaches its test', () =>
  expectPasses(33, ['owners.spec'], { SERIAL: '1', DISCOVER: '1' }));

test('serial throws with several workers', async () => {
  expect(await errorOf([...ONE_TEST, '--workers=2'], { SERIAL: '1' })).toContain(
    'needs one worker, but Playwright has 2',
  );
});

test('a call that no test owns is loud', async () => {
  const results = await run(['unowned.spec']);
  const failed = results.at(-1);
  const LISTING = /no running test owns:\n.*GET \/name.*several tests share[^]*serial: true/;
  expect(failuresIn(results.slice(0, -1))).toEqual([]);
  expect(failed.errors[1].message).toMatch(LISTING);
  expect(attached(failed, 'webmocks reports')).toMatch(LISTING);
});

test.each(['http', 'fetch'])("the end of a test does not cut another's upload by %s", (CLIENT) =>
  expectPasses(2, ['uploads.spec', '--workers=2'], { CLIENT }),
);

test('no hook or fixture reaches a listed origin', () => expectPasses(3, ['hooks.spec']));

test('outsideTests runs once, and lets two apps start', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tally-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const TALLY = join(folder, 'tally');
  await expectPasses(2, ['outside.spec'], { DISCOVER: '1', TALLY, FRONT_PORT: await freePort() });
  expect(readFileSync(TALLY, 'utf8')).toBe('ran ');
});

test('an app that was already running behind the front fails the run, by its name', async () => {
  const seen = [];
  const PORT = await listen(
    http.createServer((request, response) => response.end(void seen.push(request.url))),
  );
  const message = await errorOf(ONE_TEST, { PORT, FRONT_PORT: await freePort() });
  expect(message).toMatch(new RegExp(`"back" on port ${PORT} was not started[^]*reuseExistingServer`));
  expect(seen).toEqual([]);
});

test.each([
  ['sets NODE_OPTIONS', 'NODE_OPTIONS=--no-warnings', /\nA command or a script that sets NODE_OPTIONS.*$/],
  ['filters the variables', 'env -u WEBMOCKS_PRELOAD', /passes on only the variables.*WEBMOCKS_\*/],
])('a command that %s is named as the cause', async (_, PREFIX, cause) => {
  const message = await errorOf(ONE_TEST, { PREFIX });
  expect(message).toMatch(cause);
  expect(message).not.toContain('reuseExistingServer');
});
