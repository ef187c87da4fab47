import { parseURL } from '../../platform/parse-url.js';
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
