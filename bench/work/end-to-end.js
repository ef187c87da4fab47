// Runs the tests of `end-to-end/` under Playwright, and prints what they have measured.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { WebMock } from '../../dist/index.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const free = [await WebMock.start(), await WebMock.start()];
for (const server of free) await server.stop();
const env = { ...process.env, REPEATS: process.argv[2], PORTS: free.map(({ port }) => port).join() };
const cli = path('../../node_modules/@playwright/test/cli.js');
const output = execFileSync(process.execPath, [cli, 'test', '--reporter=dot'], {
  cwd: path('../end-to-end'),
  env,
  encoding: 'utf8',
});
const { through, direct, plain, webmocks } = Object.assign(
  ...output.match(/\{.*\}/g).map((it) => JSON.parse(it)),
);
console.log(JSON.stringify({ through, direct, fixture: webmocks - plain }));
