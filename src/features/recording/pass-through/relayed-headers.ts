import { pairsOf, valuesInLines } from '../../../http/request/headers-view.js';
import { UpstreamURL } from './upstream-url.js';
import type { Base } from './upstream.js';

export type Line = readonly [name: string, value: string];

const HOP_BY_HOP =
  /^(?:connection|keep-alive|proxy-(?:auth.*|connection)|te|trailer|transfer-encoding|upgrade|http2-settings)$/i;

/** These vouch for the bytes as they were sent, before a coding was undone or anything replaced. */
export const CHECKSUM =
  /^(?:content-(?:md5|digest)|(?:repr-)?digest|x-amz-(?:crc32|checksum-.*)|x-goog-hash)$/i;

/** Without those that describe one connection. */
export function endToEnd(lines: readonly string[]): Line[] {
  const named = valuesInLines(lines, 'connection').flatMap((line) => line.toLowerCase().split(/\s*,\s*/));
  return pairsOf(lines).filter(([name]) => !HOP_BY_HOP.test(name) && !named.includes(name.toLowerCase()));
}

/** Node re-encodes a Content-Disposition that follows the length. */
export function lengthLast(lines: readonly Line[]): Line[] {
  const isLength = ([name]: Line): number => Number(/^content-length$/i.test(name));
  return lines.toSorted((a, b) => isLength(a) - isLength(b));
}

/** An upstream's headers as a client needs them that has called `origin` instead. */
export function forClientAt(origin: string, lines: readonly Line[], upstream: Base): Line[] {
  if (origin === upstream.origin && upstream.path === '') return [...lines];
  return moveLinks(lines, upstream, origin).map(([name, value]) => [
    name,
    /^set-cookie$/i.test(name) ? cookieFor(value, upstream) : value,
  ]);
}

/** A jar refuses a cookie for another domain, and would never send one for a path that the client does not see. */
function cookieFor(cookie: string, { path }: Base): string {
  return cookie
    .replace(/;\s*domain\s*=[^;]*/gi, '')
    .replace(/(;\s*path\s*=\s*)([^;]*)/i, (found, key: string, scope: string) =>
      path !== '' && `${scope}/`.startsWith(`${path}/`) ? key + (scope.slice(path.length) || '/') : found,
    );
}

/** Points the URLs that lie under one base at another. In `Location` and `Link` they may be relative. */
export function moveLinks(lines: readonly Line[], from: Base, to: string): Line[] {
  const move = (url: string): string => {
    const origin = /^(?:https?:)?\/\/[^/?#]*/i.exec(url)?.[0] ?? '';
    const normal = origin
      .toLowerCase()
      .replace(/^\/\//, `${from.origin.split('//')[0]}//`)
      .replace(/^(https:.*):443$|^(http:.*):80$/, '$1$2');
    const path = url.slice(origin.length);
    const rest = path.slice(from.path.length);
    if ((origin && normal !== from.origin) || !path.startsWith(from.path) || !/^(?:[/?#]|$)/.test(rest))
      return url;
    if (origin) return to + rest;
    return from.path === '' ? url : to.replace(/^\w+:\/\/[^/]*/, '') + rest.replace(/^(?!\/)/, '/');
  };
  const anywhere = new UpstreamURL(from);
  const moveWithQuery = (url: string): string =>
    move(url).replace(/[?#].*/, (query) => anywhere.moveTo(to, query));
  return lines.map(([name, value]) => {
    if (/^(?:content-)?location$/i.test(name)) return [name, moveWithQuery(value)];
    if (/^link$/i.test(name))
      return [name, value.replace(/<([^<>]*)>/g, (_, url: string) => `<${moveWithQuery(url)}>`)];
    return [name, anywhere.moveTo(to, value)];
  });
}
