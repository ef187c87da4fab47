import type { Readable } from 'node:stream';
import { nodeGlobal } from '../../platform/node-global.js';
import { documentCookies } from './cookie-jar.js';
import { adopted } from './page-response.js';
import { provenanceOf } from './provenance.js';
import { signalsFor, tellingLateListeners } from './values/signal.js';
import { overrideMembers, pageURL, valueUnderSymbol } from './window.js';

/** Sends one request, and may leave a redirect to its caller. It sends and stores cookies as `credentials` says. */
export type Transport = (
  url: string,
  init: Omit<RequestInit, 'headers'> & { headers: Map<string, string>; signal: AbortSignal },
) => Promise<Response>;

/** A `fetch`, with the class whose signals it takes. */
type Sender = Pick<typeof globalThis, 'fetch' | 'Request'>;

/** Node's `fetch` knows no cookies, so they come from the document's jar. */
export function nodeTransport({ fetch, Request }: Sender, PageResponse: typeof Response): Transport {
  const jar = documentCookies();
  const signalFor = signalsFor(Request);
  return async (url, { headers: own, signal, credentials, ...init }) => {
    const usesCookies =
      /^https?:/.test(url) &&
      (credentials === 'include' ||
        (credentials === 'same-origin' && url.startsWith(`${pageURL()?.origin}/`)));
    const cookies = usesCookies && !own.has('cookie') ? jar.cookiesFor(url) : '';
    // Node would add the page's origin to one that a script has set.
    own.delete('origin');
    const headers = Object.fromEntries([...provenanceOf(url, init), ...own]);
    if (cookies !== '') headers.cookie = cookies;
    const response = await fetch(url, {
      ...init,
      credentials,
      headers,
      referrer: '',
      redirect: 'manual',
      signal: signalFor(signal),
    });
    if (usesCookies) for (const cookie of response.headers.getSetCookie?.() ?? []) jar.store(cookie, url);
    return response instanceof PageResponse
      ? adopted(response, PageResponse)
      : remade(response, PageResponse);
  };
}

/** happy-dom's `fetch` has its own cookies and its own CORS. Its response is made anew, to shed its faults. */
export function happyDOMTransport({ fetch }: Sender, PageResponse: typeof Response): Transport {
  return async (url, { headers: own, ...init }) => {
    // It follows redirects itself, since it would write each one that it hands over to the console as an error.
    const redirect = init.redirect === 'follow' ? 'follow' : 'manual';
    const response = await fetch(url, {
      ...init,
      redirect,
      headers: [...own],
      signal: tellingLateListeners(init.signal),
    });
    const hasBody = init.method !== 'HEAD' && ![204, 205, 304].includes(response.status);
    return remade(
      response,
      PageResponse,
      hasBody && response.body ? plainStream(response.body, init.signal) : null,
    );
  };
}

/** A response of another class, as one of the page's. */
function remade(response: Response, PageResponse: typeof Response, body = response.body): Response {
  const { status, statusText, url, type, redirected } = response;
  const headers = [...response.headers].map(([name, value]) => [name.toLowerCase(), value]);
  return overrideMembers(new PageResponse(body, { status, statusText, headers }), {
    url: url.replace(/#.*/, ''),
    type,
    redirected,
  });
}

/** happy-dom's own stream loses what has arrived when it is cloned, and throws out of sight once it is cancelled. */
function plainStream(body: ReadableStream<Uint8Array>, signal: AbortSignal): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  return new nodeGlobal.ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await reader.read().catch((error: unknown) => {
        throw signal.aborted ? signal.reason : error;
      });
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: () => void (valueUnderSymbol(body, 'nodeStream') as Readable | undefined)?.destroy(),
  });
}
