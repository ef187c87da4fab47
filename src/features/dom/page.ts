import type { Origins } from '../../core/matching/declare-pattern.js';
import { ignore } from '../../platform/kinds.js';
import { nodeGlobal } from '../../platform/node-global.js';
import { browserFetch } from './browser-fetch.js';
import { documentCookies } from './cookie-jar.js';
import { lendFetch } from './lent-fetch.js';

type Undo = () => void;
type Page = { location?: { origin?: string; href: string }; document?: { baseURI: string } };

/** Where undici looks for the base of a relative URL. */
const BASE_URL = Symbol.for('undici.globalOrigin.1');

/** The origin of the emulated page. Throws if there is none. */
export function pageOrigin(): string {
  const { location } = globalThis as Page;
  if (location === undefined) {
    throw new Error(
      "The option dom needs a DOM, but there is no `location` here. Set the test's environment to jsdom or happy-dom.",
    );
  }
  if (location.origin !== undefined && /^https?:/.test(location.origin)) return location.origin;
  throw new Error(
    `The option dom needs a page with an http or https URL, but \`location\` is ${location.href}. ` +
      "Give the environment a url, such as 'http://localhost:3000'.",
  );
}

/** Has the page's origin intercepted, and `fetch` behave as it does in the page until the returned function is called. */
export function actAsPageServer(origins: Origins, intercept: (origin: string) => void): Undo {
  const origin = pageOrigin();
  if (!origins.isOwn(origin)) intercept(origin);
  // happy-dom has a fetch of its own, which knows the page already.
  if (takesRelativeURL()) return ignore;
  const lent = typeof globalThis.fetch === 'function' ? {} : lendFetch();
  const fetch = browserFetch(lent.fetch ?? globalThis.fetch, documentCookies(), pageOrigin);
  const base = (): URL => new nodeGlobal.URL((globalThis as Page).document?.baseURI ?? pageOrigin());
  const undos = [
    replace(nodeGlobal, BASE_URL, { get: base }),
    ...Object.entries({ ...lent, fetch }).map(([name, value]) =>
      replace(globalThis, name, { value, writable: true }),
    ),
  ];
  return () => undos.forEach((undo) => undo());
}

function takesRelativeURL(): boolean {
  return 'happyDOM' in globalThis;
}

function replace(target: object, key: PropertyKey, descriptor: PropertyDescriptor): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key);
  if (before?.configurable === false) return ignore;
  Object.defineProperty(target, key, { ...descriptor, configurable: true });
  return () => {
    if (before) Object.defineProperty(target, key, before);
    else Reflect.deleteProperty(target, key);
  };
}
