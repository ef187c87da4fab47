import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

export async function freePort() {
  const free = net.createServer();
  const port = await listen(free);
  free.close();
  return port;
}

/** Runs Playwright, and gives each test's result. No connection may reach the real API, and nothing may be left behind. */
export async function runPlaywright(cwd, args, env = {}) {
  let escaped = 0;
  const API = `https://localhost:${await listen(net.createServer((socket) => socket.destroy(void escaped++)))}`;
  const PORT = await freePort();
  const TMPDIR = mkdtempSync(join(tmpdir(), 'webmocks-'));
  onTestFinished(() => rmSync(TMPDIR, { recursive: true }));
  const options = {
    cwd,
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

export const failuresIn = (results) =>
  results
    .filter(({ status }) => status !== 'passed')
    .map(({ title, errors }) => `${title}: ${errors[0]?.message}`);
export const attached = ({ attachments }, name) =>
  Buffer.from(attachments.find((it) => it.name === name).body, 'base64').toString();
