import type { AddressInfo } from 'node:net';
import type { Destination } from '../../intercept/rules.js';
import { builtin } from '../../../platform/load.js';
import { listenAtOnce } from '../../../platform/node-internals.js';
import { ownPorts } from '../../server/own-ports.js';

const REASONS = {
  uncaused:
    'no test caused it. It was made at start-up, from a timer or a queue, in a shared worker, or for a request that came from ' +
    "neither a test's browser nor its request fixture. Have the app make it while it handles a test's request.",
  late: 'the test that caused it has ended. Have that test wait for it, with webMock.assert….wasRequestedWithin(…).',
};

const destinations = new Map<string, Destination>();

/** A server in this process that answers every request with 502 and the reason, and prints that too. */
export function refusalFor(why: keyof typeof REASONS): Destination {
  const destination = destinations.get(why) ?? { port: listen(REASONS[why]), preamble: '' };
  destinations.set(why, destination);
  return destination;
}

function listen(reason: string): number {
  const server = builtin('node:http').createServer(({ method, headers, url = '' }, response) => {
    const text = `webmocks refused ${method} ${headers.host}${url.replace(/\?.*/, '')}, because ${reason}\n`;
    process.stderr.write(text);
    response.writeHead(502, { 'Content-Type': 'text/plain; charset=utf-8' }).end(text);
  });
  listenAtOnce(
    server.on('connection', (socket) => socket.unref()),
    0,
  );
  const { port } = server.unref().address() as AddressInfo;
  ownPorts().set(port, '127.0.0.1');
  return port;
}
