import type { ServerHttp2Session, ServerHttp2Stream } from 'node:http2';
import type { Server } from 'node:net';
import { MAX_HEADER_BYTES } from './client-errors.js';

const NO_LIMIT = 2 ** 31 - 1;
const DEFAULT_RESET_BURST = 1000;

/** Node's defaults guard a public server against floods. A test's client may do all of that on purpose. */
export const HTTP2_OPTIONS = {
  settings: { maxHeaderListSize: MAX_HEADER_BYTES },
  maxHeaderListPairs: 2 ** 16,
  maxSendHeaderBlockLength: MAX_HEADER_BYTES,
  // In megabytes. Past the default of 10, one large response gets other streams refused.
  maxSessionMemory: 4096,
  maxSessionRejectedStreams: NO_LIMIT,
  maxSessionInvalidFrames: NO_LIMIT,
  streamResetBurst: NO_LIMIT,
  streamResetRate: NO_LIMIT,
};

/** Before 22.10, Node ignores `streamResetBurst`, and closes a session that passes the default with no event to say why. */
export function warnOfResetLimit(server: Server): void {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 10)) return;
  server.on('session', (session: ServerHttp2Session) => {
    let cancelled = 0;
    session.on('stream', (stream: ServerHttp2Stream) => {
      stream.once('close', () => {
        if (stream.rstCode && !session.destroyed && ++cancelled === DEFAULT_RESET_BURST) warn();
      });
    });
  });
}

function warn(): void {
  process.stderr.write(
    `webmocks: 1,000 streams of one HTTP/2 session have been cancelled. Node ${process.versions.node} closes a session ` +
      'at about that many, unless they are spread over time. Node 22.10 and later have no such limit here.\n',
  );
}
