import type { RequestRecord } from '../../../http/request/request-record.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import type { DeclaredHandler } from '../declared-handler.js';

// msw 2 stands in for `fetch` and `XMLHttpRequest`, so its handlers see what the caller has said and not what is sent. Here
// each call is noted on its way, and is found again when its request arrives. The request itself is not touched.

/** A call of `fetch` or `XMLHttpRequest`. */
export interface WebCall {
  readonly method: string;
  readonly url: string;
  /** The headers that the caller has set. */
  readonly headers: Headers;
  /** The body, if it is text. */
  readonly text?: string;
  /** What a `Request` has and HTTP does not carry, such as `credentials`. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Runs a function in the caller's async context. */
  readonly inContext: <T>(run: () => T) => T;
  /** The handlers of every server at the time of the call. A test may have ended by the time that its request arrives. */
  readonly handlers: readonly DeclaredHandler[];
  /** The handler's response, or the error that msw's `fetch` would reject with. */
  outcome?: { response: Response } | { error: Error };
}

/** The headers that a client adds by itself. */
const AUTOMATIC = [
  'accept',
  'accept-encoding',
  'accept-language',
  'cache-control',
  'connection',
  'content-length',
  'host',
  'origin',
  'pragma',
  'referer',
  'sec-fetch-mode',
  'user-agent',
];

/** The calls whose request has not arrived, the oldest first. */
export const pendingCalls = new Set<WebCall>();

/** Takes the call that a request has come from. Calls that cannot be told apart are taken in order. */
export function takeCallOf(request: RequestRecord): WebCall | undefined {
  const fitting = [...pendingCalls].filter(
    ({ method, url }) => method === request.method && url === request.url,
  );
  const hasHeadersOf = ({ headers }: WebCall): boolean =>
    [...headers].every(([name, value]) => request.headerValues(name).join(', ') === value);
  // Requests on different connections may overtake each other.
  const hasTextOf = ({ text }: WebCall): boolean => text === undefined || request.rawBody.toString() === text;
  const call =
    fitting.length > 1 ? (fitting.find((it) => hasHeadersOf(it) && hasTextOf(it)) ?? fitting[0]) : fitting[0];
  if (call) pendingCalls.delete(call);
  return call;
}

/** Makes the `Request` of a handler as its caller made it. */
export function restoreRequest(request: Request, { headers, settings }: WebCall): void {
  for (const name of AUTOMATIC) {
    const given = headers.get(name);
    if (given === null) request.headers.delete(name);
    else request.headers.set(name, given);
  }
  for (const [name, value] of Object.entries(settings)) Object.defineProperty(request, name, { value });
  if (!headers.has('cookie')) dropDocumentCookies(request);
}

/** msw adds the document's cookies itself, as `credentials` says, and they would be there twice. */
function dropDocumentCookies({ headers }: Request): void {
  const ofDocument = (globalThis as { document?: { cookie?: string } }).document?.cookie?.split('; ') ?? [];
  const others = headers
    .get('cookie')
    ?.split('; ')
    .filter((pair) => !ofDocument.includes(pair));
  if (others?.length) headers.set('cookie', others.join('; '));
  else headers.delete('cookie');
}

/** A URL as a request's record has it. Throws if it is none. */
export function absoluteURL(given: unknown): string {
  const { location } = globalThis as { location?: { href?: string } };
  const base = nodeGlobal.URL.canParse(location?.href ?? '') ? location?.href : undefined;
  const { origin, pathname, search } = new nodeGlobal.URL(String(given), base);
  return origin + pathname + search;
}
