import { readFileSync } from 'node:fs';
import { beforeEach } from 'vitest';
import { temporaryPath } from './files.js';
import { start, webMock } from './server.js';

/** The real server, and the path of a recording that does not exist yet. */
export let real, file;

beforeEach(async () => {
  real = await start();
  file = temporaryPath('recordings.har');
});

/** Records what `calls` sends, and gives the file's text. */
export async function record(calls, options = {}) {
  webMock.useRecording(file, { record: 'all', upstream: real.baseURL, ...options });
  await calls();
  webMock.reset();
  webMock.verify();
  return readFileSync(file, 'utf8');
}
