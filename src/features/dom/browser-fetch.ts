import { nodeGlobal } from '../../platform/node-global.js';
import { requestClass } from '../../platform/web-classes.js';
import type { CookieJar } from './cookie-jar.js';
import { forNodeFetch } from './lent-fetch.js';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const BODY_HEADERS = [
  'content-type',
  'content-length',
  'content-encoding',
  'content-language',
  'content-location',
];

/** One request of a chain of redirects. */
interface Hop {
  readonly url: string;
  readonly method: string;
  readonly headers: Headers;
  readonly body: Buffer | undefined;
}

/** A `fetch` that sends and stores cookies as `credentials` says. It follows redirects itself, since each may set one. */
export function browserFetch(
  nodeFetch: typeof fetch,
  jar: CookieJar,
  pageOrigin: () => string,
): typeof fetch {
  return async function fetch(input, init) {
    const request = new (requestClass())(input, forNodeFetch(init));
    const { credentials, signal, redirect } = request;
    const usesCookies = (url: string): boolean =>
      credentials === 'include' || (credentials === 'same-origin' && originOf(url) === pageOrigin());
    if (!/^https?:/.test(request.url) || !usesCookies(request.url))
      return nodeFetch(request, { dispatcher: init?.dispatcher });

    const send = async ({ url, method, headers: own, body }: Hop): Promise<Response> => {
      const headers = new nodeGlobal.Headers(own);
      const cookies = usesCookies(url) ? jar.cookiesFor(url) : '';
      if (cookies !== '' && !headers.has('cookie')) headers.set('cookie', cookies);
      const response = await nodeFetch(url, {
        method,
        headers,
        body,
        signal,
        redirect: 'manual',
        dispatcher: init?.dispatcher,
      });
      if (usesCookies(url)) for (const cookie of response.headers.getSetCookie()) jar.store(cookie, url);
      return response;
    };

    const body = request.body ? Buffer.from(await request.arrayBuffer()) : undefined;
    let hop: Hop = { url: request.url, method: request.method, headers: request.headers, body };
    for (let followed = 0; ; followed++) {
      const response = await send(hop);
      const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null;
      if (location === null || redirect === 'manual')
        return followed === 0 ? response : Object.defineProperty(response, 'redirected', { value: true });
      await response.body?.cancel();
      if (redirect === 'error') throw fetchFailed('unexpected redirect');
      if (followed === MAX_REDIRECTS) throw fetchFailed('redirect count exceeded');
      hop = nextHop(hop, response.status, location);
    }
  };
}

/** By the Fetch standard's "HTTP-redirect fetch". */
function nextHop(last: Hop, status: number, location: string): Hop {
  const url = new nodeGlobal.URL(location, last.url).href;
  const headers = new nodeGlobal.Headers(last.headers);
  if (originOf(url) !== originOf(last.url))
    for (const name of ['authorization', 'cookie']) headers.delete(name);
  const becomesGet = status === 303 ? last.method !== 'HEAD' : status <= 302 && last.method === 'POST';
  if (!becomesGet) return { ...last, url, headers };
  for (const name of BODY_HEADERS) headers.delete(name);
  return { url, method: 'GET', headers, body: undefined };
}

function originOf(url: string): string {
  return new nodeGlobal.URL(url).origin;
}

/** As Node's own `fetch` fails. */
function fetchFailed(why: string): TypeError {
  return new TypeError('fetch failed', { cause: new Error(why) });
}
