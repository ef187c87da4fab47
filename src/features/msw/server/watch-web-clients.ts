import { ignore, isIterable } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import { isInSandbox } from '../../../platform/sandbox.js';
import type { Undo } from '../../../platform/undo.js';
import type { DeclaredHandler } from '../declared-handler.js';
import { absoluteURL, pendingCalls, type WebCall } from './web-calls.js';

type CurrentHandlers = () => readonly DeclaredHandler[];
type Method = (...args: unknown[]) => unknown;

interface XHR {
  readonly withCredentials: boolean;
  readonly status: number;
  addEventListener(type: string, listener: () => void): void;
}

const SETTINGS = [
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'redirect',
  'referrerPolicy',
] as const;

const callsOfXHRs = new WeakMap<XHR, WebCall>();

/** Notes each call of the global `fetch` and `XMLHttpRequest` in `pendingCalls`. */
export function watchWebClients(handlers: CurrentHandlers): Undo {
  const { XMLHttpRequest } = globalThis as { XMLHttpRequest?: { prototype?: object } };
  const undos = [watchFetch(handlers), ...watchXHR(XMLHttpRequest?.prototype ?? {}, handlers)];
  return () => undos.forEach((undo) => undo());
}

/** msw takes the place of a `jest.fn()` that a set-up file has left as `fetch`. Only a sandbox still has Node's behind it. */
export function setMockedFetchAside(): Undo {
  const { fetch: found } = globalThis;
  if (!('_isMockFunction' in Object(found)) || !isInSandbox) return ignore;
  Reflect.set(globalThis, 'fetch', nodeGlobal.fetch);
  return () => void Reflect.set(globalThis, 'fetch', found);
}

function watchFetch(handlers: CurrentHandlers): Undo {
  return wrap(globalThis, 'fetch', (send, _self, [input, init]) => {
    const call = describeFetch(input, init ?? {}, handlers());
    return call ? followFetch(call, send) : send();
  });
}

/** Nothing for arguments that `fetch` will refuse in words of its own. */
function describeFetch(
  input: unknown,
  init: RequestInit,
  handlers: WebCall['handlers'],
): WebCall | undefined {
  const request = Object(input) as Partial<Request>;
  try {
    const headers = init.headers ?? request.headers;
    const settings = SETTINGS.map((name) => [name, Reflect.get(init, name) ?? request[name]] as const);
    return {
      method: (init.method ?? request.method ?? 'GET').toUpperCase(),
      url: absoluteURL(request.url ?? input),
      headers: new nodeGlobal.Headers(isIterable(headers) ? [...headers] : headers),
      text: typeof init.body === 'string' ? init.body : undefined,
      settings: Object.fromEntries(settings.filter(([, value]) => value !== undefined)),
      handlers,
      inContext: currentContext(),
    };
  } catch {
    return undefined;
  }
}

async function followFetch(call: WebCall, send: () => unknown): Promise<unknown> {
  pendingCalls.add(call);
  try {
    const response = (await send()) as Response | undefined;
    const given = responseTo(call);
    // After a redirect, the response is another request's.
    if (!given || given.status !== response?.status || response.redirected) return response;
    return asGiven(response, given);
  } catch (error) {
    throw call.outcome && 'error' in call.outcome ? call.outcome.error : error;
  } finally {
    pendingCalls.delete(call);
  }
}

/** Hides what the connection has added to a handler's response. */
function asGiven(response: Response, given: Response): Response {
  const clone = response.clone.bind(response);
  const own = {
    headers: given.headers,
    statusText: given.statusText,
    clone: () => asGiven(clone(), given),
    ...(given.body === null && { body: null }),
  };
  for (const [name, value] of Object.entries(own))
    Object.defineProperty(response, name, { value, configurable: true, writable: true });
  return response;
}

function watchXHR(prototype: object, handlers: CurrentHandlers): Undo[] {
  const opened = new WeakMap<object, { method: string; url: unknown; headers: Headers }>();
  return [
    wrap(prototype, 'open', (open, xhr, [method, url]) => {
      opened.set(xhr, { method: String(method).toUpperCase(), url, headers: new nodeGlobal.Headers() });
      return open();
    }),
    wrap(prototype, 'setRequestHeader', (set, xhr, [name, value]) => {
      const result = set();
      quietly(() => opened.get(xhr)?.headers.append(String(name), String(value)));
      return result;
    }),
    wrap(prototype, 'getResponseHeader', (get, xhr, [name]) => {
      const given = headersGivenTo(xhr as XHR);
      return given ? (given.find(([own]) => own === String(name).toLowerCase())?.[1] ?? null) : get();
    }),
    wrap(prototype, 'getAllResponseHeaders', (get, xhr) => {
      const given = headersGivenTo(xhr as XHR);
      return given ? given.map(([name, value]) => `${name}: ${value}`).join('\r\n') : get();
    }),
    wrap(prototype, 'send', (send, xhr) => {
      const head = opened.get(xhr);
      if (head)
        quietly(() => followXHR(xhr as XHR, { ...head, url: absoluteURL(head.url), handlers: handlers() }));
      return send();
    }),
  ];
}

function followXHR(xhr: XHR, head: Omit<WebCall, 'settings' | 'inContext'>): void {
  const call = {
    ...head,
    inContext: currentContext(),
    settings: { credentials: xhr.withCredentials ? 'include' : 'same-origin' },
  };
  xhr.addEventListener('loadend', () => pendingCalls.delete(call));
  pendingCalls.add(call);
  callsOfXHRs.set(xhr, call);
}

/** The headers of the handler's response, without those of the connection and of CORS. After a redirect there are none. */
function headersGivenTo(xhr: XHR): [string, string][] | undefined {
  const given = responseTo(callsOfXHRs.get(xhr));
  if (given?.status !== xhr.status) return undefined;
  return [...given.headers].map(([name, value]) => [name.toLowerCase(), value]);
}

function responseTo(call: WebCall | undefined): Response | undefined {
  return call?.outcome && 'response' in call.outcome ? call.outcome.response : undefined;
}

function currentContext(): WebCall['inContext'] {
  return builtin('node:async_hooks').AsyncLocalStorage.snapshot();
}

/** A call that cannot be noted is for its client to refuse or to send. */
function quietly(note: () => void): void {
  try {
    note();
  } catch {
    // Its handler then sees the request as it was sent.
  }
}

/** Puts a function around an object's method, if it has one. A spy that is wrapped can still be asked about its calls. */
function wrap(
  target: object,
  name: string,
  around: (proceed: () => unknown, self: object, args: unknown[]) => unknown,
): Undo {
  const original: unknown = Reflect.get(target, name);
  if (typeof original !== 'function') return ignore;
  let isActive = true;
  const wrapped = new Proxy(original as Method, {
    apply(method, self: object, args: unknown[]) {
      const proceed = (): unknown => method.apply(self, args);
      return isActive ? around(proceed, self, args) : proceed();
    },
  });
  Reflect.set(target, name, wrapped);
  return () => {
    isActive = false;
    if (Reflect.get(target, name) === wrapped) Reflect.set(target, name, original);
  };
}
