// What is measured, how, and the table for each. A job is a key, a script of `work/`, and its arguments.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { contracts, recording, secrets } from './sections/features.js';
import { history, limits, memory, restarts } from './sections/growth.js';
import { load } from './sections/load.js';
import { endToEnd, oneTest, react, suite } from './sections/tests.js';

export async function sections(size) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `https://localhost:${server.address().port}`;
  server.close();
  return {
    first: oneTest('first', size, origin),
    warm: oneTest('warm', size, origin),
    suite: suite(size),
    react: react(size),
    endToEnd: endToEnd(size),
    load: load(size),
    recording: recording(size),
    secrets: secrets(size),
    contracts: contracts(size),
    limits: limits(size),
    memory: memory(size),
    history: history(size),
    restarts: restarts(size),
  };
}
