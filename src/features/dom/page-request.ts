import { nodeGlobal } from '../../platform/node-global.js';
import { standInFor } from './stand-in.js';
import { type PlainBody, plainBody, setDefaultType, streamOf } from './values/body.js';
import { pageError } from './values/error.js';
import { pageReaders } from './values/readers.js';
import { pageSignals, signalsFor } from './values/signal.js';
import { absoluteURL, baseURL, overrideMembers, pageURL, resolveURL } from './window.js';

type Input = string | URL | Request;
type Settings = Record<string, unknown>;

/** What a request has beside its URL, headers, body and signal, with the defaults of those that happy-dom lacks. */
const SETTINGS: Settings = {
  method: undefined,
  credentials: undefined,
  mode: undefined,
  redirect: undefined,
  referrer: undefined,
  referrerPolicy: undefined,
  cache: 'default',
  integrity: '',
  keepalive: false,
};

const bodies = new WeakMap<object, PlainBody | undefined>();

/** The body that a request was made with, if a page's class made it. */
export function bodyOf(request: Input): PlainBody | undefined {
  return typeof request === 'object' ? bodies.get(request) : undefined;
}

/** The members of a request that `new Request` takes as they are. */
export function settingsOf(request: Request): RequestInit {
  return Object.fromEntries(Object.keys(SETTINGS).map((name) => [name, Reflect.get(request, name)]));
}

/** A `Request` that takes a relative URL and any of the page's values, and gives back the page's own. */
export function pageRequestClass(Base: typeof Request): typeof Request {
  const signalForBase = signalsFor(Base);
  const signalForPage = pageSignals();

  /** Adds what the base class has left out. */
  const complete = (request: Request, body: PlainBody | undefined, settings: Settings): Request => {
    bodies.set(request, body);
    const signal = (settings.signal ?? request.signal) as AbortSignal | undefined;
    const missing = Object.keys(SETTINGS).filter((name) => !(name in request));
    return overrideMembers(request, {
      ...Object.fromEntries(missing.map((name) => [name, settings[name] ?? SETTINGS[name]])),
      ...(settings.keepalive ? { keepalive: true } : {}),
      ...ownReferrer(settings.referrer),
      // The given signal itself. Node's class stops passing an abort on once a request between them is collected.
      ...(signal && { signal: signalForPage(signal) }),
    });
  };

  class PageRequest extends Base {
    constructor(input: Input, given?: RequestInit | null) {
      const { source, body, settings } = readArguments(input, given);
      // happy-dom prefers the body of the other request to a new one, and no class reads a request of another.
      const isCopy = source instanceof Base && !body;
      const converted = {
        ...(source && !isCopy && takenFrom(source, body)),
        ...settings,
        ...(body && initFor(body)),
        ...(settings.signal && { signal: signalForBase(settings.signal) }),
      };
      try {
        super(isCopy ? source : urlOf(input), converted);
      } catch (error) {
        throw pageError(error);
      }
      setDefaultType(this, body);
      complete(this, body ?? bodyOf(input), { ...(source && settingsOf(source)), ...settings });
    }
  }

  overrideMembers(PageRequest.prototype, {
    ...pageReaders(Base.prototype),
    clone(this: Request): Request {
      if (this.bodyUsed) throw new TypeError('The body of this Request was read already.');
      const copy = Object.setPrototypeOf(Base.prototype.clone.call(this), PageRequest.prototype) as Request;
      return complete(copy, bodyOf(this), { ...settingsOf(this), signal: this.signal });
    },
  });
  return standInFor(Base, 'Request', PageRequest);
}

/** The request that is copied, if any; the new body, if any; and the rest of `init`, with the signal that applies. */
function readArguments(
  input: Input,
  init: RequestInit | null | undefined,
): { source: Request | undefined; body: PlainBody | undefined; settings: RequestInit } {
  const source = isRequest(input) ? input : undefined;
  const { body: given = null, ...settings } = definedMembers(init);
  if (given === null && source?.bodyUsed) throw new TypeError('The body of this Request was read already.');
  if (source && settings.signal === undefined) settings.signal = source.signal;
  return { source, body: given === null ? undefined : plainBody(given), settings };
}

function urlOf(input: Input): string {
  return isRequest(input) ? input.url : absoluteURL(String(input));
}

/** Node's class forgets a referrer unless it has been told the page's origin. */
function ownReferrer(given: unknown): { referrer: string } | undefined {
  const url = typeof given === 'string' && given !== '' ? resolveURL(given, baseURL()?.href) : undefined;
  return url && url.origin === pageURL()?.origin ? { referrer: url.href } : undefined;
}

export function isRequest(input: unknown): input is Request {
  const { url, clone } = Object(input) as Partial<Request>;
  return typeof url === 'string' && typeof clone === 'function';
}

/** The members of `init` that are set. They may be getters of its class, as when it is itself a request. */
function definedMembers(init: RequestInit | null | undefined): RequestInit {
  if (!init) return {};
  const names = [...Object.keys(init), ...Object.keys(SETTINGS), 'headers', 'body', 'signal', 'duplex'];
  const members = names.map((name) => [name, Reflect.get(init, name)] as [string, unknown]);
  const defined = Object.fromEntries(members.filter(([, value]) => value !== undefined)) as RequestInit;
  // happy-dom takes any headers but its own class and an array for a record.
  const { headers } = defined;
  return headers && Symbol.iterator in headers
    ? { ...defined, headers: [...headers] as string[][] }
    : defined;
}

function takenFrom(source: Request, newBody: PlainBody | undefined): RequestInit {
  const keepsBody = !newBody && source.body !== null && !['GET', 'HEAD'].includes(source.method);
  return {
    ...definedMembers({ ...settingsOf(source), headers: source.headers }),
    ...(keepsBody && { body: streamOf([source]), duplex: 'half' }),
  };
}

/** A blob that is read as a stream is none to the page, and so is held to none of the rules for one. */
function initFor(body: PlainBody): RequestInit {
  const content = body.open();
  const isDisguised = !body.isStream && content instanceof nodeGlobal.ReadableStream;
  return isDisguised ? { body: content, duplex: 'half', keepalive: false } : { body: content };
}
