import type { Socket } from 'node:net';
import { builtin } from '../platform/load.js';
import { createListener } from '../server/listener.js';
import type { Receiver } from '../server/receiver.js';
import { authority } from './authority.js';
import { endpointOfURL, originOf } from './endpoint.js';
import { openPort, OriginServer } from './origin-server.js';

/** Each tool has its own name for the file of trusted certificates. */
const TRUST = [
  'SSL_CERT_FILE',
  'CURL_CA_BUNDLE',
  'GIT_SSL_CAINFO',
  'REQUESTS_CA_BUNDLE',
  'AWS_CA_BUNDLE',
  'NODE_EXTRA_CA_CERTS',
];

/** An HTTP proxy for child processes, which answers every request itself. */
export class ChildProxy {
  readonly env: Readonly<Record<string, string>>;
  readonly #servers = new Map<string, OriginServer>();
  readonly #port: ReturnType<typeof openPort>;
  readonly #folder: string;

  constructor(private readonly receiver: Receiver) {
    const fs = builtin('node:fs');
    const path = builtin('node:path');
    this.#folder = fs.mkdtempSync(path.join(builtin('node:os').tmpdir(), 'webmocks-'));
    const file = path.join(this.#folder, 'authority.pem');
    fs.writeFileSync(file, authority().cert);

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
      ...Object.fromEntries(TRUST.map((name) => [name, file])),
      NODE_USE_ENV_PROXY: '1',
    };
  }

  close(): void {
    this.#port.close();
    builtin('node:fs').rmSync(this.#folder, { recursive: true, force: true });
  }

  #tunnel(address: string, socket: Socket): void {
    const endpoint = /^[^/@]+:\d+$/.test(address) ? endpointOfURL(`http://${address}`) : undefined;
    if (!endpoint) {
      this.receiver.handler.note(
        `A client asked the proxy for a tunnel to ${address}, which is no host and port.`,
      );
      socket.end('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n');
      return;
    }
    const originFor = (secure: boolean): string => originOf({ ...endpoint, secure });
    // No certificate is asked for, since a browser would stop to let its user choose one.
    if (!this.#servers.has(address))
      this.#servers.set(
        address,
        new OriginServer({ name: endpoint.host, originFor, asksForCertificate: false }, this.receiver),
      );
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    this.#servers.get(address)!.accept(socket);
  }
}
