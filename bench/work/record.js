// Prints the milliseconds that writing a recording of one large JSON answer takes, and those of parsing and writing it.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebMock } from '../../dist/index.js';

const bytes = Number(process.argv[2]) * 2 ** 20;
const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
const file = join(folder, 'large.har');
const real = await WebMock.start();
const webMock = await WebMock.start();

function itemOf(id) {
  const sha = createHash('sha1').update(`${id}`).digest('hex');
  return JSON.stringify({ id, sha, url: `${real.baseURL}/commits/${sha}?ref=refs%2Fheads%2Fmain` });
}

const body = `[${Array.from({ length: bytes / (itemOf(999_999).length + 1) }, (_, id) => itemOf(id)).join()}]`;
real.stubRequest('GET', '/').toRespond().withBody(body, 'application/json');

let begin = performance.now();
JSON.stringify(JSON.parse(body));
const json = performance.now() - begin;

begin = performance.now();
webMock.useRecording(file, { record: 'all', upstream: real.baseURL });
const headers = { authorization: `Bearer ${createHash('sha256').digest('base64url')}` };
await (await fetch(webMock.baseURL, { headers })).arrayBuffer();
await webMock.stop();
const record = performance.now() - begin;

assert.ok(statSync(file).size > bytes * 0.9);
await real.stop();
rmSync(folder, { recursive: true });
console.log(JSON.stringify({ json, record }));
