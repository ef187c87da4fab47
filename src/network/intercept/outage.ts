import type { Socket } from 'node:net';
import { addressOf, type Endpoint, withoutBrackets } from './endpoint.js';

export const CONNECT_FAILURES = ['refused', 'dns', 'hang'] as const;

/** `'refused'` is `ECONNREFUSED`, `'dns'` is `ENOTFOUND`, and `'hang'` never connects. */
export type ConnectFailure = 'refused' | 'dns' | 'hang';

/** One call of `failConnections`. */
export class Outage {
  readonly how: ConnectFailure;
  readonly #endpoint: Endpoint;
  readonly #hanging = new Set<Socket>();
  #attemptsLeft: number;

  constructor(endpoint: Endpoint, how: ConnectFailure, attempts: number) {
    this.#endpoint = endpoint;
    this.how = how;
    this.#attemptsLeft = attempts;
  }

  /** Whether the next attempt to reach this endpoint fails. */
  appliesTo(endpoint: Endpoint): boolean {
    return this.#attemptsLeft > 0 && this.#isAt(endpoint);
  }

  /** How many attempts to reach this endpoint hang, or will. */
  stalledAt(endpoint: Endpoint): number {
    return this.how === 'hang' && this.#isAt(endpoint) ? this.#hanging.size + this.#attemptsLeft : 0;
  }

  /** Counts an attempt, and gives the error for its client. */
  failAttempt(): Error {
    this.#attemptsLeft--;
    return this.error();
  }

  /** Counts an attempt, whose socket is left as it is until the end of the outage. */
  hangAttempt(socket: Socket): void {
    this.#attemptsLeft--;
    this.#hanging.add(socket.once('close', () => this.#hanging.delete(socket)));
  }

  /** Fails the sockets that hang. Left connecting, each would hold a place in its pool for good. */
  end(): void {
    for (const socket of this.#hanging) socket.destroy(this.error());
  }

  /** The error that Node itself gives for such a failure; for a hang, that with which it ends. */
  error(): Error {
    const { host, port } = this.#endpoint;
    const address = withoutBrackets(host);
    if (this.how === 'dns') {
      const details = { errno: -3008, code: 'ENOTFOUND', syscall: 'getaddrinfo', hostname: address };
      return Object.assign(new Error(`getaddrinfo ENOTFOUND ${address}`), details);
    }
    const code = this.how === 'refused' ? 'ECONNREFUSED' : 'ETIMEDOUT';
    const errno = -process.getBuiltinModule('node:os').constants.errno[code];
    const details = { errno, code, syscall: 'connect', address, port };
    return Object.assign(new Error(`connect ${code} ${address}:${port}`), details);
  }

  #isAt(endpoint: Endpoint): boolean {
    return addressOf(endpoint) === addressOf(this.#endpoint);
  }
}
