import { ignore } from '../../platform/kinds.js';
import { fetchFailed } from './values/error.js';
import { overrideMembers, pageURL } from './window.js';

const SAFE_HEADERS = /^(?:accept|accept-language|content-language)$/;
const SAFE_TYPES = /^(?:application\/x-www-form-urlencoded|multipart\/form-data|text\/plain)\s*(?:;|$)/i;

/** Throws if the `mode` of a request forbids it to go to this URL. */
export function checkMode({ mode }: Request, url: string): void {
  if (mode === 'same-origin' && isOtherOrigin(url)) throw fetchFailed(`the mode same-origin forbids ${url}`);
}

/** With `no-cors`, a page may send only the headers that a plain form could. */
export function maySend({ mode }: Request, name: string, value: string): boolean {
  return mode !== 'no-cors' || SAFE_HEADERS.test(name) || (name === 'content-type' && SAFE_TYPES.test(value));
}

/** With `no-cors`, a page learns nothing of another origin's answer. */
export function asPageSeesIt({ mode }: Request, response: Response): Response {
  if (mode !== 'no-cors' || !isOtherOrigin(response.url)) return response;
  response.body?.cancel().catch(ignore);
  const nothing = new (response.constructor as typeof Response)();
  return overrideMembers(nothing, { type: 'opaque', status: 0, ok: false });
}

function isOtherOrigin(url: string): boolean {
  const origin = pageURL()?.origin;
  return origin !== undefined && /^https?:/.test(url) && !url.startsWith(`${origin}/`);
}
