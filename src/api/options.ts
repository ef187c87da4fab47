import type { TlsOptions } from 'node:tls';
import { DEFAULTS_ARE_SYNCHRONOUS } from '../core/dispatch/defaults.js';
import { requireInteger, requireOptions, wrongArgument } from '../platform/arguments.js';
import { isBytes, tagOf } from '../platform/kinds.js';
import type { ServerOptions } from '../network/server/server.js';

export interface OptionsOf<Server> {
  /** A fixed port. By default the system chooses a free one, so that parallel tests never race. */
  port?: number;
  /** The first free port, counting up from this one. Not with `port`. */
  portFrom?: number;
  /** The address to listen on. The default is `'127.0.0.1'`. */
  host?: string;
  /**
   * With `true`, `verify()` and so `stop()` also fail on unmatched requests and unused stubs. `'requests'` allows unused
   * stubs. By default an unmatched request is only reported on standard error, and with `false` not even there.
   */
  strict?: boolean | 'requests';
  /**
   * Declares what every test starts with: at the start, and after each reset. Its stubs are optional, and rank
   * beneath all that are declared elsewhere.
   * @example defaults: (webMock) => webMock.stubRequest('GET', '/me').toRespond().withJSON({ id: 7 })
   */
  defaults?: (webMock: Server) => unknown;
  /** A larger request body, before or after decompression, gets 413. The default is 100 MiB. */
  maxBodyBytes?: number;
  /** Keeps only so many requests, the newest. By default there is no limit. */
  maxHistory?: number;
  /** Answers preflights and lets any origin read the responses. */
  cors?: boolean;
  /**
   * For jsdom and happy-dom: turns on `cors`, intercepts `location.origin`, and has `fetch` take relative URLs and
   * the page's files, and use the document's cookies.
   */
  dom?: boolean;
  /** Serves TLS. With `true`, a certificate is made in memory; see `webMock.certificate`. */
  https?: boolean | HttpsOptions;
  /** With `https`, HTTP/2 and HTTP/1.1. Without, cleartext HTTP/2 only, which `fetch` does not speak. */
  http2?: boolean;
}

export interface HttpsOptions {
  /** The private key in PEM. Leave out both this and `cert` to have them made. */
  key?: string | Uint8Array;
  /** The certificate in PEM, followed by its chain. */
  cert?: string | Uint8Array;
  /** With `requestCert`: a client needs a certificate that one of these has signed. */
  ca?: string | Uint8Array | readonly (string | Uint8Array)[];
  /** Asks each client for a certificate, which is then `request.clientCertificate`. */
  requestCert?: boolean;
}

export interface Settings extends ServerOptions {
  /** Whether an unmatched request fails `verify()`. */
  readonly strict: boolean;
  /** Whether the report of an unmatched request goes to standard error. */
  readonly printsUnmatched: boolean;
  readonly requiresUse: boolean;
  readonly defaults: ((webMock: unknown) => unknown) | undefined;
  readonly cors: boolean;
  readonly dom: boolean;
  readonly maxHistory: number;
}

const OPTIONS = [
  'port',
  'portFrom',
  'host',
  'strict',
  'defaults',
  'maxBodyBytes',
  'maxHistory',
  'cors',
  'dom',
  'https',
  'http2',
] as const;

export function readOptions(given: unknown = {}): Settings {
  const options = requireOptions(
    'The argument of WebMock',
    typeof given === 'number' ? { port: given } : given,
    OPTIONS,
  );
  const {
    port = 0,
    portFrom,
    host = '127.0.0.1',
    maxBodyBytes = 100 * 1024 * 1024,
    maxHistory = Infinity,
  } = options;
  if (options.port !== undefined && portFrom !== undefined) {
    throw new TypeError('The options port and portFrom exclude each other. Give one of them.');
  }
  if (typeof host !== 'string' || !/^(?:[\w.-]+|[\da-f.]*:[\da-f.]*:[\da-f:.]*)$/i.test(host)) {
    throw wrongArgument('The option host', "an address or a name, such as '127.0.0.1' or '::1'", host);
  }
  const dom = flag('dom', options.dom);
  return {
    port: requireInteger('The port', port, 0, 65535),
    portFrom: portFrom === undefined ? undefined : requireInteger('The option portFrom', portFrom, 1, 65535),
    host,
    ...readStrict(options.strict),
    defaults: readDefaults(options.defaults),
    maxBodyBytes: limit('maxBodyBytes', maxBodyBytes),
    maxHistory: limit('maxHistory', maxHistory),
    cors: options.cors === undefined ? dom : flag('cors', options.cors),
    dom,
    https: readHttps(options.https),
    http2: flag('http2', options.http2),
  };
}

function readStrict(value: unknown): Pick<Settings, 'strict' | 'printsUnmatched' | 'requiresUse'> {
  if (value === undefined) return { strict: false, printsUnmatched: true, requiresUse: false };
  if (typeof value !== 'boolean' && value !== 'requests')
    throw wrongArgument('The option strict', "true or false, or 'requests'", value);
  return { strict: value !== false, printsUnmatched: false, requiresUse: value === true };
}

function readDefaults(value: unknown): Settings['defaults'] {
  if (value === undefined) return undefined;
  if (tagOf(value) === 'AsyncFunction') throw new TypeError(DEFAULTS_ARE_SYNCHRONOUS);
  if (tagOf(value) === 'Function') return value as Settings['defaults'];
  const fix = Array.isArray(value) ? 'For handlers, write (webMock) => webMock.useHandlers(handlers).' : '';
  throw wrongArgument('The option defaults', 'a function that declares stubs', value, fix);
}

function flag(name: string, value: unknown = false): boolean {
  if (typeof value !== 'boolean') throw wrongArgument(`The option ${name}`, 'true or false', value);
  return value;
}

function limit(name: string, value: unknown): number {
  return value === Infinity ? value : requireInteger(`The option ${name}`, value, 0);
}

function readHttps(value: unknown = false): TlsOptions | undefined {
  if (typeof value === 'boolean') return value ? {} : undefined;
  const given = requireOptions('The option https', value, ['key', 'cert', 'ca', 'requestCert']);
  const requestCert = flag('https.requestCert', given.requestCert);
  // With requestCert, an undefined `ca` would silently drop the check, so there it counts as a bad one.
  const hasAuthority = requestCert ? 'ca' in given : given.ca !== undefined;
  return {
    ...(('key' in given || 'cert' in given) && { key: pem('key', given.key), cert: pem('cert', given.cert) }),
    ...(hasAuthority && { ca: [given.ca].flat().map((item) => pem('ca', item)) }),
    requestCert,
    // With no authority named there is nothing to check a client's certificate against.
    rejectUnauthorized: requestCert && hasAuthority,
  };
}

function pem(name: string, value: unknown): string {
  const text = isBytes(value) ? Buffer.from(value).toString() : value;
  if (typeof text === 'string' && text.includes('-----BEGIN ')) return text;
  // The value stays out of the message, since it may be a key.
  throw new TypeError(
    `The option https.${name} must be PEM, as text or bytes. If you have a path, read the file first.`,
  );
}
