// Prints the milliseconds that replaying an answer with so many secrets takes, and a request that sends one back.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebMock } from '../../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
const file = join(folder, 'secrets.har');
const real = await WebMock.start();
const webMock = await WebMock.start();
const users = Array.from({ length: Number(process.argv[2]) }, () => ({ access_token: randomUUID() }));
real.stubRequest('GET', '/users').toRespond().withJSON(users);
real.stubRequest('GET', '/me').toRespond(204);

async function run(options) {
  const begin = performance.now();
  webMock.useRecording(file, options);
  const { access_token } = (await (await fetch(webMock.urlFor('users'))).json()).at(-1);
  assert.equal((await fetch(webMock.urlFor('me', { access_token }))).status, 204);
  webMock.reset();
  return performance.now() - begin;
}

await run({ record: 'all', upstream: real.baseURL });
console.log(await run({}));
await Promise.all([real.stop(), webMock.stop()]);
rmSync(folder, { recursive: true });
