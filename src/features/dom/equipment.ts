import { nodeGlobal } from '../../platform/node-global.js';
import type { Undo } from '../../platform/undo.js';
import { useRequestClass } from '../../platform/web-classes.js';
import { browserFetch } from './browser-fetch.js';
import { trustLoopbackWithSecureCookies } from './cookie-jar.js';
import { pageFormDataClass } from './page-form-data.js';
import { pageRequestClass } from './page-request.js';
import { pageResponseClass } from './page-response.js';
import { happyDOMTransport, nodeTransport, type Transport } from './transports.js';
import { acceptNodesDOMException } from './values/error.js';
import { isOfHappyDOM, replaceProperty } from './window.js';

type Globals = Partial<typeof globalThis>;
type FetchGlobals = Pick<typeof globalThis, 'fetch' | 'Request' | 'Response'>;

/** The globals that are in place, and how many callers want them there. */
interface Equipment {
  holders: number;
  readonly undos: Undo[];
}

/** By document, since Vitest may give a thread one page after another. */
const equipments = new WeakMap<object, Equipment>();

/** What a page reads a response's stream with. Jest's jsdom has none of them. */
const STREAM_CLASSES = [
  'ReadableStream',
  'WritableStream',
  'TransformStream',
  'TextEncoder',
  'TextDecoder',
  'TextEncoderStream',
  'TextDecoderStream',
] as const;

/** Gives the page a browser's `fetch`, `Request` and `Response`, until every caller has called its result. */
export function equipPage(): Undo {
  const { document = globalThis } = globalThis as { document?: object };
  const inPlace = equipments.get(document);
  const equipment = inPlace?.holders ? inPlace : install();
  equipments.set(document, equipment);
  equipment.holders++;
  let isHeld = true;
  return () => {
    if (isHeld && --equipment.holders === 0) for (const undo of equipment.undos) undo();
    isHeld = false;
  };
}

function install(): Equipment {
  trustLoopbackWithSecureCookies();
  const page = globalThis as Globals;
  const found: FetchGlobals = page.fetch ? globalThis : nodeGlobal;
  const Request = pageRequestClass((found as Globals).Request ?? nodeGlobal.Request);
  const equipment = { holders: 0, undos: [useRequestClass(Request)] };
  if (isUsersOwn(found)) return equipment;

  const Response = pageResponseClass(found.Response);
  const fetch = browserFetch(Request, transportFor(found, Response));
  equipment.undos.push(acceptNodesDOMException());
  const missing = STREAM_CLASSES.filter((name) => page[name] === undefined);
  const globals = {
    ...Object.fromEntries(missing.map((name) => [name, nodeGlobal[name]])),
    fetch,
    Headers: headersClass(new Response().headers),
    Request,
    Response,
    FormData: pageFormDataClass(globalThis.FormData),
  };
  for (const [name, value] of Object.entries(globals)) {
    if (Reflect.get(globalThis, name) !== value)
      equipment.undos.push(replaceProperty(globalThis, name, { value, writable: true }));
  }
  return equipment;
}

function transportFor(found: FetchGlobals, PageResponse: typeof Response): Transport {
  if (isOfHappyDOM(found.Request)) return happyDOMTransport(found, PageResponse);
  // Many suites on msw load undici inside Jest's jsdom, whose timers are not enough for it to send anything.
  const isUndiciInSandbox = found !== nodeGlobal && !(new found.Response() instanceof nodeGlobal.Response);
  return nodeTransport(isUndiciInSandbox ? nodeGlobal : found, PageResponse);
}

/** The class of a response's headers. The page may have jsdom's in its place. */
function headersClass(sample: Headers): unknown {
  const { Headers } = globalThis as Globals;
  return Headers && sample instanceof Headers ? Headers : sample.constructor;
}

/** Whether `fetch` is a mock or a polyfill. A polyfill sends by `XMLHttpRequest`, which knows the page already. */
function isUsersOwn({ fetch, Request, Response }: Partial<FetchGlobals>): boolean {
  if (!fetch || !Request || !Response) return true;
  const hasStreams = isOfHappyDOM(Request) || 'body' in Request.prototype;
  return 'polyfill' in fetch || '_isMockFunction' in fetch || !hasStreams;
}
