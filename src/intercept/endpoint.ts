import { wrongArgument } from '../platform/arguments.js';
import { unwrapURL } from '../platform/kinds.js';
import { parseURL } from '../platform/parse-url.js';
import { ownPorts } from '../server/own-ports.js';

/** Where a connection goes. */
export interface Endpoint {
  /** As a URL spells it: in lower case, and IPv6 in brackets. */
  readonly host: string;
  readonly port: number;
  /** Whether the client is known to speak TLS. A plain socket may still be wrapped in it later. */
  readonly secure: boolean;
}

export function endpointOf(host: string, port: number, secure: boolean): Endpoint {
  const bracketed = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
  const normal = parseURL(`http://${bracketed}`)?.hostname ?? bracketed.toLowerCase();
  return { host: normal.replace(/\.$/, ''), port, secure };
}

export function endpointOfURL(text: string): Endpoint | undefined {
  const url = parseURL(text);
  const secure = url?.protocol === 'https:';
  return url && endpointOf(url.hostname, Number(url.port || (secure ? 443 : 80)), secure);
}

export function addressOf({ host, port }: Endpoint): string {
  return `${host}:${port}`;
}

export function originOf({ host, port, secure }: Endpoint): string {
  return `${secure ? 'https' : 'http'}://${host}${port === (secure ? 443 : 80) ? '' : `:${port}`}`;
}

export function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, '');
}

export function isAddress(host: string): boolean {
  return /^\[|^[\d.]+$/.test(host);
}

export function isLoopback(host: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1?\]|\[::ffff:7f..:\w+\])$/.test(host);
}

export function isWebMock({ host, port }: Endpoint): boolean {
  const own = ownPorts().get(port);
  return own !== undefined && (own.toLowerCase() === host || isLoopback(host));
}

/** A user's origin in its one spelling. `ws:` and `wss:` stand for `http:` and `https:`. */
export function declareOrigin(call: string, given: unknown): string {
  const what = `${call}: the origin`;
  const text = unwrapURL(given);
  const wellFormed = typeof text === 'string' && /^(?:http|ws)s?:\/\/[^*]+$/i.test(text);
  const url = wellFormed ? parseURL(text.replace(/^ws/i, 'http')) : undefined;
  if (!url) {
    const bare = typeof text === 'string' && /^[\w.-]+(?::\d+)?$/.test(text);
    const fix = bare ? `Write 'https://${text}'.` : 'Name each origin in full, with no wildcard.';
    throw wrongArgument(what, 'http:// or https://, a host and perhaps a port', text, fix);
  }
  if (url.href !== `${url.origin}/`) {
    throw wrongArgument(
      what,
      'an origin alone',
      text,
      `Pass '${url.origin}', and put the path in the stubs.`,
    );
  }
  return url.origin;
}
