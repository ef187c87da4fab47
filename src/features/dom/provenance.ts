import { ignore } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { nodeGlobal } from '../../platform/node-global.js';
import type { Undo } from '../../platform/undo.js';
import { baseURL, pageURL, replaceProperty, resolveURL } from './window.js';

/** Where undici looks for the base of a relative URL, and for the `Origin` and `Referer` to send. */
const BASE_URL = Symbol.for('undici.globalOrigin.1');

/** What each policy lets the page's own origin, and any other, know of the referrer. */
const REFERRER_POLICIES: Record<
  string,
  [own: 'href' | 'origin' | '', other: 'href' | 'origin' | ''] | undefined
> = {
  'no-referrer': ['', ''],
  'same-origin': ['href', ''],
  origin: ['origin', 'origin'],
  'strict-origin': ['origin', 'origin'],
  'unsafe-url': ['href', 'href'],
  'no-referrer-when-downgrade': ['href', 'href'],
};

/** Lets Node's own `fetch` take a relative URL, for a client that kept it before the page was equipped. */
export function tellNodeOfPage(): Undo {
  // Vitest 3 puts jsdom's URL in the place of Node's. From undici 7 on, a referrer of that class makes `fetch` hang.
  const hasNodesURL = new nodeGlobal.URL('http://localhost') instanceof builtin('node:url').URL;
  if (!hasNodesURL && Number.parseInt(process.versions.undici ?? '') >= 7) return ignore;
  return replaceProperty(nodeGlobal, BASE_URL, { get: baseURL });
}

/** The headers by which a browser says which page a request comes from, but for one that Node will add itself. */
export function provenanceOf(
  url: string,
  { method, referrer, referrerPolicy }: RequestInit,
): [string, string][] {
  const page = pageURL();
  if (!page) return [];
  const isOwn = url.startsWith(`${page.origin}/`);
  const sendsOrigin = method === 'GET' || method === 'HEAD' ? !isOwn : !nodeGlobal[BASE_URL];

  const source = referrer === 'about:client' ? page : resolveURL(referrer ?? '');
  const told = (REFERRER_POLICIES[referrerPolicy ?? ''] ?? ['href', 'origin'])[isOwn ? 0 : 1];
  const lines: [string, string][] = sendsOrigin ? [['origin', page.origin]] : [];
  if (source && told)
    lines.push(['referer', source.origin + (told === 'href' ? source.pathname + source.search : '/')]);
  return lines;
}
