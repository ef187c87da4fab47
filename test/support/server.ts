import { afterEach, beforeEach } from 'vitest';
import { WebMock } from 'webmocks';

const started: WebMock[] = [];

/** A fresh server for each test of a file that imports this module. */
export let webMock: WebMock;

/** A further server, stopped after the test. Many tests want a 501, so it prints no report of one. */
export async function start(options?) {
  const server = await WebMock.start(typeof options === 'number' ? options : { strict: false, ...options });
  started.push(server);
  return server;
}

/** Replaces `webMock` for the rest of the test. */
export async function restartWith(options) {
  webMock = await start(options);
}

beforeEach(() => restartWith({}));
afterEach(async () => {
  await Promise.all(started.splice(0).map((server) => server.stop()));
});
