import type { AddressInfo, Server } from 'node:net';
import { ignore } from '../../platform/kinds.js';
import { listenAtOnce, missingMember } from '../../platform/node-internals.js';

export interface PortChoice {
  readonly host: string;
  /** 0 lets the system choose. */
  readonly port: number;
  readonly portFrom: number | undefined;
}

const LAST_PORT = 65535;

/** The Fetch standard's "bad ports", which `fetch` and browsers refuse to dial. */
const REFUSED_BY_FETCH = new Set([
  1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104,
  109, 110, 111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515,
  526, 530, 531, 532, 540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049,
  3659, 4045, 4190, 5060, 5061, 6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
]);

/** Whether the system has given this server a port that is of no use. It is then closed again. */
function dropBadPort(listener: Server): boolean {
  const isBad = REFUSED_BY_FETCH.has((listener.address() as AddressInfo | null)?.port ?? 0);
  if (isBad) listener.close();
  return isBad;
}

/** Opens a free port of 127.0.0.1 before it returns, so that no request can slip by meanwhile. */
export function openFreePort(listener: Server): number {
  // Once the server listens, an error is a failed accept, which the client hears of.
  listener.on('error', ignore);
  do {
    if (!listenAtOnce(listener, 0)) throw missingMember('working net.BoundSocket or net.Server#_listen2');
  } while (dropBadPort(listener));
  const address = listener.address() as AddressInfo | null;
  if (!address) throw new Error('webmocks cannot open a port on 127.0.0.1. Are too many files open?');
  return address.port;
}

/** Binds as chosen, and gives the port. `previous` is tried first where the choice is free. */
export async function bind(
  listener: Server,
  { host, port, portFrom }: PortChoice,
  previous?: number,
): Promise<number> {
  if (portFrom !== undefined) {
    for (let next = portFrom; next <= LAST_PORT; next++)
      if (!REFUSED_BY_FETCH.has(next) && (await tryPort(listener, host, next).catch(unlessReserved)))
        return next;
    throw inUse(`No port from ${portFrom} to ${LAST_PORT} is free on ${host}.`);
  }
  if (port === 0 && previous !== undefined) {
    if (await tryPort(listener, host, previous).catch(unlessReserved)) return previous;
  }
  while (await tryPort(listener, host, port)) {
    if (port !== 0 || !dropBadPort(listener)) return (listener.address() as AddressInfo).port;
  }
  throw inUse(
    `Port ${port} on ${host} is already in use. Stop what holds it, or leave the port out so that the system chooses a free one.`,
  );
}

/** Windows reserves ranges of ports, as for Hyper-V, and Unix those below 1024. Where another port will do, such a one is not free. */
function unlessReserved(error: NodeJS.ErrnoException): false {
  if (error.code === 'EACCES') return false;
  throw error;
}

function tryPort(listener: Server, host: string, port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const onListening = (): void => {
      listener.off('error', onError).off('listening', onListening);
      resolve(true);
    };
    const onError = (error: NodeJS.ErrnoException): void => {
      listener.off('listening', onListening);
      if (error.code === 'EADDRINUSE') return resolve(false);
      const message = `Cannot listen on ${host}, port ${port}: ${error.message}`;
      reject(Object.assign(new Error(message, { cause: error }), { code: error.code }));
    };
    listen(listener.once('listening', onListening).once('error', onError), host, port);
    // The event comes by `process.nextTick`, which fake timers may hold back.
    if (listener.listening) onListening();
  });
}

function listen(listener: Server, host: string, port: number): void {
  // The short way does not load `dns`, which shows in the time of a process's first test.
  if (host === '127.0.0.1' && listenAtOnce(listener, port)) return;
  // Exclusive, or the workers of a cluster would share one port.
  listener.listen({ host, port, exclusive: true });
}

function inUse(message: string): Error {
  return Object.assign(new Error(message), { code: 'EADDRINUSE' });
}
