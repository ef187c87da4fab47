import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { WebMock } from 'webmocks';
import { expect, onTestFinished, test } from 'vitest';
import { pages } from '../../../project/docs/pages.js';
import { isForPlaywright, samplesIn } from '../../../project/docs/samples-plugin.js';

const samples = pages.flatMap(({ path, text }) =>
  samplesIn(text, 'ts').map((sample) => ({ ...sample, name: `${basename(path, '.md')}-${sample.line}` })),
);
const dist = (file) => resolve('dist', file);

/** Runs a tool in a folder with these files, inside `sdks` so that it finds the packages. Gives what a failure prints. */
function failureOf(files, tool, ...args) {
  const folder = mkdtempSync(resolve('test/integration/sdks/.samples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve(tool), ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
  return status === 0 ? undefined : stdout + stderr;
}

test('the TypeScript samples of the docs compile', { timeout: 180_000 }, () => {
  const scope = `
    declare const webMock: import('webmocks').WebMock;
    declare const WebMock: typeof import('webmocks').WebMock;
    declare const Status: typeof import('webmocks').Status;
    declare const expect: typeof import('vitest').expect;`;
  const paths = {
    webmocks: [dist('index.d.ts')],
    'webmocks/vitest': [dist('vitest.d.ts')],
    'webmocks/playwright': [dist('playwright.d.ts')],
    'webmocks/msw': [dist('msw.d.ts')],
  };
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'esnext',
    module: 'preserve',
    types: ['node'],
    paths,
  };
  const files = Object.fromEntries(samples.map(({ name, code }) => [`${name}.ts`, `${code}\nexport {};`]));
  const wrong = "webMock.stubRequest('GET', '/').toRespond().withQueryParam('a');";
  const project = {
    ...files,
    'scope.d.ts': scope,
    'wrong.ts': wrong,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  };

  expect(failureOf(project, 'node_modules/typescript/bin/tsc').trim().split('\n')).toEqual([
    expect.stringMatching(/^wrong\.ts/),
  ]);
});

test('the two files of an end-to-end test pass in Chromium', { timeout: 120_000 }, async () => {
  const free = await WebMock.start();
  await free.stop();
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const [config, spec] = samples
    .filter(isForPlaywright)
    .map(({ code }) => code.replace("'webmocks/playwright'", JSON.stringify(dist('playwright.js'))));
  const use = JSON.stringify({ launchOptions: { executablePath, args } });
  const files = {
    'package.json': '{ "type": "module", "scripts": { "start": "node app.cjs" } }',
    'app.cjs': `require('node:http').createServer(async (request, response) => {
      const [order] = request.url === '/orders' ? await (await fetch('https://api.example.test/orders')).json() : [];
      response.end('Order ' + order?.id);
    }).listen(${free.port}, '127.0.0.1');`,
    'playwright.config.ts': config.replace('3000', free.port).replace('webServer', `use: ${use}, webServer`),
    'orders.spec.ts': spec,
  };
  expect(failureOf(files, 'node_modules/@playwright/test/cli.js', 'test')).toBeUndefined();
});

test(
  'the recipe for AVA passes, and shows the reason for a 501 that the client hides',
  { timeout: 120_000 },
  () => {
    const { text } = pages.find(({ path }) => path.endsWith('runners.md'));
    const recipe = samplesIn(text, 'js')
      .find(({ code }) => code.includes("from 'ava'"))
      .code.replace("'webmocks'", JSON.stringify(dist('index.js')));
    const run = (code) =>
      failureOf(
        { 'package.json': '{}', 'test.mjs': code },
        'test/integration/sdks/node_modules/ava/entrypoints/cli.mjs',
      );
    expect(run(recipe)).toBeUndefined();
    expect(run(recipe.replace("urlFor('ping')", "urlFor('pong')"))).toMatch(
      /No stub matched GET \/pong[^]*Closest stub: GET \/ping/,
    );
  },
);
