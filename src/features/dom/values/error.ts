import { tagOf } from '../../../platform/kinds.js';
import type { Undo } from '../../../platform/undo.js';
import { replaceProperty } from '../window.js';

/** The kinds of `DOMException` that happy-dom throws where the Fetch standard has a `TypeError`. */
const FOR_TYPE_ERROR = /^(?:Network|Encoding|InvalidState|Security|NotSupported|URIMismatch)Error$/;

/** An error of `fetch` or of its classes, as the page's `instanceof` expects it. Under Jest, Node's are of another realm. */
export function pageError(error: unknown): unknown {
  if (error instanceof TypeError || error instanceof RangeError) return error;
  const { name, message, cause = error } = Object(error) as Partial<Error>;
  if (name === 'RangeError') return new RangeError(message, { cause });
  return name === 'TypeError' || FOR_TYPE_ERROR.test(String(name))
    ? new TypeError(message, { cause })
    : error;
}

export function throwPageError(error: unknown): never {
  throw pageError(error);
}

/** A network error, in the words of Node's own `fetch`. */
export function fetchFailed(why: string): TypeError {
  return new TypeError('fetch failed', { cause: new Error(why) });
}

/** Has Node's `DOMException` pass for the page's. An abort must reject with its signal's very reason, which may be Node's. */
export function acceptNodesDOMException(): Undo {
  return replaceProperty(DOMException, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      const isOfNode = this === DOMException && tagOf(value) === 'DOMException';
      return isOfNode || Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
