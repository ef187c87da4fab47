import { ignore } from '../../platform/kinds.js';
import { checkIntegrity } from './integrity.js';
import { asPageSeesIt, checkMode, maySend } from './modes.js';
import { bodyOf, isRequest, settingsOf } from './page-request.js';
import type { Transport } from './transports.js';
import { type PlainBody, plainBody } from './values/body.js';
import { fetchFailed, pageError } from './values/error.js';
import { overrideMembers, resolveURL } from './window.js';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const BODY_HEADERS = [
  'content-type',
  'content-length',
  'content-encoding',
  'content-language',
  'content-location',
];
const CREDENTIAL_HEADERS = ['authorization', 'proxy-authorization', 'cookie', 'host'];

/** The headers by which a browser passes the option `cache` on. */
const CACHE_HEADERS: Record<string, Record<string, string> | undefined> = {
  'no-store': { pragma: 'no-cache', 'cache-control': 'no-cache' },
  reload: { pragma: 'no-cache', 'cache-control': 'no-cache' },
  'no-cache': { 'cache-control': 'max-age=0' },
};

/** One request of a chain of redirects. */
interface Hop {
  readonly url: string;
  readonly method: string;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, string>;
  readonly body: PlainBody | undefined;
}

/**
 * A `fetch` that takes and gives the page's values. It follows redirects itself, since each may set a cookie. It begins
 * its request before it returns, so that an assertion on the next line knows of it.
 */
export function browserFetch(PageRequest: typeof Request, transport: Transport): typeof fetch {
  return async function fetch(input, init) {
    const request = new PageRequest(input, init);
    if (isRequest(input) && init?.body === undefined) useUp(input);
    // Only Node's own option is passed on beside those of the request. Node refuses a stream with `keepalive`.
    const settings = {
      ...settingsOf(request),
      dispatcher: init?.dispatcher,
      keepalive: false,
      integrity: '',
    };
    const send = ({ url, method, headers, body }: Hop): Promise<Response> => {
      checkMode(request, url);
      return transport(url, {
        ...settings,
        method,
        headers: new Map(
          body?.length === undefined ? headers : [...headers, ['content-length', `${body.length}`]],
        ),
        body: body?.open(),
        duplex: 'half',
        signal: request.signal,
      });
    };

    try {
      const isOfOtherClass = bodyOf(request) === undefined && request.body !== null;
      const body = isOfOtherClass ? plainBody(await request.arrayBuffer()) : bodyToSend(request);
      const { url, method } = request;
      const response = await follow(
        { url, method, headers: headersOf(request), body },
        request.redirect,
        send,
      );
      if (request.integrity) await checkIntegrity(response, request.integrity);
      return asPageSeesIt(request, response);
    } catch (error) {
      throw request.signal.aborted ? request.signal.reason : pageError(error);
    }
  };
}

/** happy-dom leaves a request as new when another is made from it. */
function useUp(request: Request): void {
  if (bodyOf(request) && !request.bodyUsed) request.arrayBuffer().catch(ignore);
}

/** The stream that a request was made with may have been split by `clone()` since. */
function bodyToSend(request: Request): PlainBody | undefined {
  const body = bodyOf(request);
  return body?.isStream ? plainBody(request.body) : body;
}

function headersOf(request: Request): Map<string, string> {
  const own = [...request.headers].map(([name, value]) => [name.toLowerCase(), value] as const);
  return new Map([
    ...Object.entries(CACHE_HEADERS[request.cache] ?? {}),
    ...own.filter(([name, value]) => maySend(request, name, value)),
  ]);
}

async function follow(
  first: Hop,
  mode: Request['redirect'],
  send: (hop: Hop) => Promise<Response>,
): Promise<Response> {
  let hop = first;
  for (let followed = 0; ; followed++) {
    const response = await send(hop);
    const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null;
    if (location === null) return followed === 0 ? response : overrideMembers(response, { redirected: true });
    if (mode === 'manual') return overrideMembers(response, { type: 'opaqueredirect' });
    response.body?.cancel?.().catch(ignore);
    if (mode === 'error') throw fetchFailed('unexpected redirect');
    if (followed === MAX_REDIRECTS) throw fetchFailed('redirect count exceeded');
    hop = nextHop(hop, response.status, location);
  }
}

/** By the Fetch standard's "HTTP-redirect fetch". */
function nextHop(last: Hop, status: number, location: string): Hop {
  // A header is read as Latin-1, and a server writes a URL as UTF-8.
  const url = resolveURL(Buffer.from(location, 'latin1').toString(), last.url);
  if (!url || !/^https?:/.test(url.protocol))
    throw fetchFailed(`redirect to ${location}, which is no HTTP URL`);
  if (status !== 303 && last.body?.isStream) throw fetchFailed('a redirect cannot send a stream again');

  const headers = new Map(last.headers);
  if (url.origin !== resolveURL(last.url)?.origin)
    for (const name of CREDENTIAL_HEADERS) headers.delete(name);
  const becomesGet = status === 303 ? last.method !== 'HEAD' : status <= 302 && last.method === 'POST';
  if (!becomesGet) return { ...last, url: url.href, headers };
  for (const name of BODY_HEADERS) headers.delete(name);
  return { url: url.href, method: 'GET', headers, body: undefined };
}
