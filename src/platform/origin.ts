import { wrongArgument } from './arguments.js';
import { unwrapURL } from './kinds.js';
import { parseURL } from './parse-url.js';

interface OriginRules {
  /** Whether `https://*.example.com` is allowed. */
  readonly wildcard?: boolean;
  /** What to do with a path, which an origin cannot have. */
  readonly forPath?: string;
}

const WILDCARD = '://*.';

/** A user's origin in its one spelling. `ws:` and `wss:` stand for `http:` and `https:`. */
export function declareOrigin(what: string, given: unknown, rules: OriginRules = {}): string {
  const { wildcard = false, forPath = 'Put the path in the stubs.' } = rules;
  const text = unwrapURL(given);
  const url = typeof text === 'string' ? parseWebURL(text) : undefined;
  if (!url) {
    throw wrongArgument(what, 'http:// or https://, a host and perhaps a port', text, fixForMalformed(text));
  }
  if (url.host.includes('*') && !wildcard) {
    throw wrongArgument(what, 'one origin', text, 'Name each origin in full, with no wildcard.');
  }
  if (url.host.includes('*') && !isWellPlaced(url.hostname)) {
    const fix = "A wildcard is the whole first part of a host, before a domain: 'https://*.example.com'.";
    throw wrongArgument(what, 'an origin with its wildcard in front', text, fix);
  }
  if (url.href !== `${url.origin}/`) {
    throw wrongArgument(what, 'an origin alone', text, `Pass '${url.origin}'. ${forPath}`);
  }
  return url.origin;
}

export function isWildcard(origin: string): boolean {
  return origin.includes(WILDCARD);
}

/** Whether `wide` is `origin`, or a wildcard that stands for it. `origin` may be a narrower wildcard. */
export function originCovers(wide: string, origin: string): boolean {
  if (wide === origin) return true;
  const [scheme, domain] = wide.split(WILDCARD);
  return domain !== undefined && origin.startsWith(`${scheme}://`) && origin.endsWith(`.${domain}`);
}

function parseWebURL(text: string): URL | undefined {
  return /^(?:http|ws)s?:\/\//i.test(text) ? parseURL(text.replace(/^ws/i, 'http')) : undefined;
}

function isWellPlaced(hostname: string): boolean {
  return /^\*\.[^*.][^*]*$/.test(hostname);
}

function fixForMalformed(text: unknown): string {
  if (typeof text !== 'string') return '';
  if (/^(?:\*\.)?[\w.-]+(?::\d+)?$/.test(text)) return `Write 'https://${text}'.`;
  return text.includes('*') ? 'A wildcard cannot stand for a scheme, a port or part of an address.' : '';
}
