import { ignore } from '../../platform/kinds.js';
import { nodeGlobal } from '../../platform/node-global.js';
import type { Undo } from '../../platform/undo.js';

interface Window {
  location?: { href?: string; origin?: string };
  document?: { URL: string; baseURI: string };
}

/** The URL of the page, if it has one of `http` or `https`. */
export function pageURL(): URL | undefined {
  const { document, location } = globalThis as Window;
  const real = webURL(document?.URL ?? location?.href);
  // Many tests put a plain object in the place of `location`. It counts only if it names another origin.
  const named = webURL(location?.origin);
  return named && named.origin !== real?.origin ? named : real;
}

/** The URL against which the page reads a relative one. */
export function baseURL(): URL | undefined {
  return webURL((globalThis as Window).document?.baseURI) ?? pageURL();
}

/** A URL as the page reads it. One that cannot be read is left for its user to refuse. */
export function absoluteURL(url: string): string {
  return resolveURL(url, baseURL()?.href)?.href ?? url;
}

function webURL(href: string | undefined): URL | undefined {
  return href !== undefined && /^https?:/.test(href) ? resolveURL(href) : undefined;
}

export function resolveURL(url: string, base?: string): URL | undefined {
  try {
    return new nodeGlobal.URL(url, base);
  } catch {
    return undefined;
  }
}

/** Whether a class is one of happy-dom's, which keep their window under a symbol. */
export function isOfHappyDOM(someClass: { prototype: object }): boolean {
  for (let link: object | null = someClass.prototype; link; link = Reflect.getPrototypeOf(link))
    if (valueUnderSymbol(link, 'window') !== undefined) return true;
  return false;
}

/** A member that an emulator keeps to itself, by the description of its symbol. */
export function valueUnderSymbol(object: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(object).find((symbol) => symbol.description === description);
  return key && Reflect.get(object, key);
}

/** Gives a property another value. One that a polyfill has made neither writable nor configurable stays. */
export function replaceProperty(target: object, key: PropertyKey, descriptor: PropertyDescriptor): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key);
  const configurable = before?.configurable ?? true;
  if (!Reflect.defineProperty(target, key, { ...descriptor, configurable })) return ignore;
  return () => {
    if (before) Reflect.defineProperty(target, key, before);
    else Reflect.deleteProperty(target, key);
  };
}

/** Sets members on one object, over whatever its class has for them. */
export function overrideMembers<T extends object>(target: T, members: object): T {
  for (const [name, value] of Object.entries(members) as [string, unknown][])
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  return target;
}
