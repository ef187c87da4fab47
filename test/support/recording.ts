import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeEach, vi } from 'vitest';
import { temporaryPath } from './files.js';
import { start, webMock } from './server.js';

/** The real server, and the path of a recording that does not exist yet. */
export let real, file;
/** What the library has written to standard error in this test. */
export let printed;

beforeEach(async () => {
  real = await start();
  file = temporaryPath('recordings.har');
  printed = '';
  const write = vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((printed += text)));
  return () => write.mockRestore();
});

/** Records what `calls` sends, and gives the file's text. */
export async function record(calls, options = {}) {
  webMock.useRecording(file, { record: 'all', upstream: real.baseURL, ...options });
  await calls();
  webMock.reset();
  webMock.verify();
  return readFileSync(file, 'utf8');
}

/** Forty letters and digits that look random, the same for the same label. */
export const keyFor = (label) =>
  createHash('sha512').update(String(label)).digest('base64').replace(/\W/g, '').slice(0, 40);

export const jwtOf = (claims) =>
  [{ alg: 'HS256', typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.') + `.${keyFor(JSON.stringify(claims))}`;

/** Records `calls`, and then runs them against the file. Gives what they returned each time, and the file's text. */
export async function recordAndReplay(calls, options = {}) {
  let live;
  const text = await record(async () => (live = await calls()), options);
  webMock.useRecording(file, options);
  return { live, replayed: await calls(), text };
}

/** Has the real server answer every request with this JSON text. */
export const answerWith = (body, headers = {}) =>
  real.stubRequest('*', '*').toRespond().withBody(body, 'application/json').withHeaders(headers);
