import { pairsOf, valuesInLines } from '../../request/headers-view.js';
import type { Base } from './upstream.js';

export type Line = readonly [name: string, value: string];

const HOP_BY_HOP =
  /^(?:connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|http2-settings)$/i;

/** Without those that describe one connection. */
export function endToEnd(lines: readonly string[]): Line[] {
  const named = valuesInLines(lines, 'connection').flatMap((line) => line.toLowerCase().split(/\s*,\s*/));
  return pairsOf(lines).filter(([name]) => !HOP_BY_HOP.test(name) && !named.includes(name.toLowerCase()));
}

/** Points the URLs in `Location` and `Link` that lie under one base at another. */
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
  return lines.map(([name, value]) => {
    if (/^(?:content-)?location$/i.test(name)) return [name, move(value)];
    return [
      name,
      /^link$/i.test(name) ? value.replace(/<([^<>]*)>/g, (_, url: string) => `<${move(url)}>`) : value,
    ];
  });
}
