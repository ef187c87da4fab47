import type { AddressInfo, Server } from 'node:net';
import { listenAtOnce } from '../platform/node-internals.js';

export interface PortChoice {
  readonly host: string;
  /** 0 lets the system choose. */
  readonly port: number;
  readonly portFrom: number | undefined;
}

const LAST_PORT = 65535;

/** Binds as chosen, and gives the port. `previous` is tried first where the choice is free. */
export async function bind(
  listener: Server,
  { host, port, portFrom }: PortChoice,
  previous?: number,
): Promise<number> {
  if (portFrom !== undefined) {
    for (let next = portFrom; next <= LAST_PORT; next++) if (await tryPort(listener, host, next)) return next;
    throw inUse(`No port from ${portFrom} to ${LAST_PORT} is free on ${host}.`);
  }
  if (port === 0 && previous !== undefined && (await tryPort(listener, host, previous))) return previous;
  if (await tryPort(listener, host, port)) return (listener.address() as AddressInfo).port;
  throw inUse(
    `Port ${port} on ${host} is already in use. Stop what holds it, or leave the port out so that the system chooses a free one.`,
  );
}

function tryPort(listener: Server, host: string, port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const onListening = (): void => {
      listener.off('error', onError);
      resolve(true);
    };
    const onError = (error: NodeJS.ErrnoException): void => {
      listener.off('listening', onListening);
      if (error.code === 'EADDRINUSE') return resolve(false);
      const message = `Cannot listen on ${host}, port ${port}: ${error.message}`;
      reject(Object.assign(new Error(message, { cause: error }), { code: error.code }));
    };
    listen(listener.once('listening', onListening).once('error', onError), host, port);
  });
}

function listen(listener: Server, host: string, port: number): void {
  // The short way saves a sixth of a process's first test.
  if (host === '127.0.0.1' && listenAtOnce(listener, port)) return;
  // Exclusive, or the workers of a cluster would share one port.
  listener.listen({ host, port, exclusive: true });
}

function inUse(message: string): Error {
  return Object.assign(new Error(message), { code: 'EADDRINUSE' });
}
