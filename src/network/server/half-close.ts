import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { after } from '../../platform/timers.js';

// A client that has left and one that has only finished sending look alike: each has sent a FIN. Only a write tells
// them apart, since the first answers it with a reset. Every response starts with the same bytes, so those can be
// written before the response is known.

const COMMON_START = 'HTTP/1.1 ';

/** For a client that has ended its side of the connection: closes the socket, unless the client still awaits this response. */
export function closeUnlessAwaited(socket: Socket, response: ServerResponse): void {
  if (response.writableEnded || !socket.writable) return;
  // Half a request gets no answer, and nothing can be put into the middle of a response.
  if (!response.req.complete || response.headersSent) {
    socket.end();
    return;
  }

  socket.allowHalfOpen = true;
  const write = socket.write.bind(socket) as (data: unknown, ...rest: unknown[]) => boolean;
  let sent = 0;
  let cancelProbe: (() => void) | undefined;
  const probe = (): void => {
    if (!socket.writable) return;
    write(COMMON_START[sent++]);
    // A reset takes a moment where there is a proxy between, or on another system than Linux.
    if (sent < COMMON_START.length) cancelProbe = after(2 ** (sent - 2), probe);
  };
  socket.write = (data: unknown, ...rest: unknown[]) => {
    cancelProbe?.();
    socket.write = write;
    const isHead = typeof data === 'string' && data.startsWith(COMMON_START);
    return write(isHead ? data.slice(sent) : data, ...rest);
  };
  socket.once('close', () => cancelProbe?.());
  write(COMMON_START[sent++]);
  probe();
}
