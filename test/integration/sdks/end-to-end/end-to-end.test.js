import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';

vi.setConfig({ testTimeout: 280_000 });

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** Runs Playwright, and gives each test's result. No connection may reach the real API, and nothing may be left behind. */
async function run(args, env = {}) {
  let escaped = 0;
  const API = `https://localhost:${await listen(net.createServer((socket) => socket.destroy(void escaped++)))}`;
  const free = net.createServer();
  const PORT = await listen(free);
  free.close();
  const TMPDIR = mkdtempSync(join(tmpdir(), 'webmocks-'));
  onTestFinished(() => rmSync(TMPDIR, { recursive: true }));
  const options = {
    cwd: import.meta.dirname,
    maxBuffer: 1e8,
    env: { ...process.env, API, PORT, TMPDIR, OUTPUT: join(TMPDIR, 'output'), ...env },
  };
  const cli = resolve('node_modules/@playwright/test/cli.js');
  const output = await new Promise((done) =>
    execFile(process.execPath, [cli, 'test', '--reporter=json', ...args], options, (_, stdout) =>
      done(stdout),
    ),
  );
  const { suites, errors } = JSON.parse(output);
  expect([errors, escaped, readdirSync(TMPDIR).filter((name) => name.startsWith('webmocks'))]).toEqual([
    [],
    0,
    [],
  ]);
  const specsIn = (suite) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsIn)];
  return suites
    .flatMap(specsIn)
    .flatMap(({ title, tests }) => tests.map(({ results: [result] }) => ({ title, ...result })));
}

const failuresIn = (results) =>
  results
    .filter(({ status }) => status !== 'passed')
    .map(({ title, errors }) => `${title}: ${errors[0]?.message}`);
const attached = ({ attachments }, name) =>
  Buffer.from(attachments.find((it) => it.name === name).body, 'base64').toString();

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
