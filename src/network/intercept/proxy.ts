import type { Socket } from 'node:net';
import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { createListener } from '../server/listener.js';
import type { Receiver } from '../server/receiver.js';
import { endpointOfURL } from './endpoint.js';
import { Entrance } from './entrance.js';
import { openPort } from './origin-server.js';
import { preloadEnv } from './preload-env.js';
import { trustEnv } from './trust-env.js';

/** An HTTP proxy for child processes, which answers every request itself. */
export class ChildProxy {
  readonly env: Readonly<Record<string, string>>;
  readonly #entrance: Entrance;
  readonly #port: ReturnType<typeof openPort>;
  readonly #folder: string;
  readonly #receiver: Receiver;

  constructor(receiver: Receiver) {
    this.#receiver = receiver;
    const fs = builtin('node:fs');
    const path = builtin('node:path');
    this.#folder = fs.mkdtempSync(path.join(builtin('node:os').tmpdir(), 'webmocks-'));

    this.#entrance = new Entrance(receiver, this.#folder, ignore);
    const listener = createListener(
      { tunnel: (to, socket) => this.#tunnel(to, socket) },
      receiver,
      () => url,
    );
    this.#port = openPort(receiver, (socket) => listener.emit('connection', socket));
    const url = `http://127.0.0.1:${this.#port.port}`;
    // curl reads only the lower-case http_proxy, and an inherited exemption must not stand.
    const proxies = Object.entries({ http_proxy: url, https_proxy: url, all_proxy: url, no_proxy: '' });
    this.env = {
      ...Object.fromEntries(
        proxies.flatMap(
          ([name, value]) =>
            [
              [name, value],
              [name.toUpperCase(), value],
            ] as const,
        ),
      ),
      ...trustEnv(this.#folder),
      NODE_USE_ENV_PROXY: '1',
    };
  }

  /** Node 20 and 22 read no proxy from their environment, and an agent of the client's own does not in any version. */
  envForNode(): Record<string, string> {
    return preloadEnv({
      mode: 'proxy',
      key: this.#folder,
      entrancePort: this.#entrance.port,
      proxyPort: this.#port.port,
    });
  }

  close(): void {
    this.#entrance.close();
    this.#port.close();
    builtin('node:fs').rmSync(this.#folder, { recursive: true, force: true });
  }

  #tunnel(address: string, socket: Socket): void {
    const endpoint = /^[^/@]+:\d+$/.test(address) ? endpointOfURL(`http://${address}`) : undefined;
    if (!endpoint) {
      this.#receiver.handler.note(
        `A client asked the proxy for a tunnel to ${address}, which is no host and port.`,
      );
      socket.end('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n');
      return;
    }
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    this.#entrance.serve(socket, endpoint);
  }
}
