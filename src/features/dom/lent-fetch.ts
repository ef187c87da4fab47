import { tagOf } from '../../platform/kinds.js';
import { nodeGlobal } from '../../platform/node-global.js';

type FetchGlobals = Partial<Pick<typeof globalThis, 'fetch' | 'Headers' | 'Request' | 'Response'>>;

/** Node's own, for Jest's jsdom, which has none. */
export function lendFetch(): FetchGlobals {
  const { fetch, Headers, Request, Response } = nodeGlobal;
  return { fetch, Headers, Request, Response };
}

/** The options of a call, with jsdom's values in the forms that Node's `fetch` takes. */
export function forNodeFetch(init: RequestInit | undefined): RequestInit | undefined {
  if (globalThis === nodeGlobal || !init) return init;
  return {
    ...init,
    ...(init.signal && { signal: signalFor(init.signal) }),
    ...(init.body && { body: bodyFor(init.body) }),
  };
}

function signalFor(signal: AbortSignal): AbortSignal {
  if (signal.aborted) return nodeGlobal.AbortSignal.abort(signal.reason);
  const controller = new nodeGlobal.AbortController();
  signal.addEventListener('abort', () => controller.abort(signal.reason));
  return controller.signal;
}

function bodyFor(body: NonNullable<RequestInit['body']>): RequestInit['body'] {
  const kind = tagOf(body);
  if (kind === 'URLSearchParams') return new nodeGlobal.URLSearchParams([...(body as URLSearchParams)]);
  const isOfNode = body instanceof nodeGlobal.FormData || body instanceof nodeGlobal.Blob;
  if (isOfNode || !['FormData', 'Blob', 'File'].includes(kind)) return body;
  throw new TypeError(
    `Node's fetch cannot send jsdom's ${kind}. Use the environment jest-fixed-jsdom, which has Node's.`,
  );
}
