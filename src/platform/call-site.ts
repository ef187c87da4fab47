import { shortPath } from './file-path.js';
import { builtin } from './load.js';

export type Callable = (...args: never[]) => unknown;

/** Where something was declared. */
export interface Site {
  /** A stack for a failure to have, if the place is in code. */
  readonly frames: readonly string[];
  toString(): string;
}

/** Where the user's code called the library. Cheap to take; the text is made only when a report needs it. */
export class CallSite implements Site {
  readonly #holder: { stack?: string } = {};
  readonly #skip: number;

  /**
   * `skip` counts the library's frames between `callee` and the user's code. Every stub and assertion pays for
   * each frame kept, so only what may become a whole stack asks for more `depth`.
   */
  constructor(callee: Callable, { skip = 0, depth = 1 } = {}) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = skip + depth;
    Error.captureStackTrace(this.#holder, callee);
    Error.stackTraceLimit = limit;
    this.#skip = skip;
  }

  get frames(): string[] {
    return framesOf(this.#holder).slice(this.#skip);
  }

  toString(): string {
    return locationOf(this.frames[0]);
  }
}

/** The `at …` lines of an error's stack. */
export function framesOf(error: unknown): string[] {
  const stack = (error as { stack?: unknown } | null | undefined)?.stack;
  return typeof stack === 'string' ? stack.split('\n').filter((line) => /^\s+at /.test(line)) : [];
}

/** `file:line:column` of a stack frame, relative to the working directory if it is inside it. */
export function locationOf(frame: string | undefined): string {
  // Both the function's name and the path may hold parentheses, so the path is known by how it starts.
  const found =
    frame?.match(/ \(((?:[/\\]|file:|[A-Za-z]:\\).*)\)$/) ??
    frame?.match(/ \(([^()]+)\)$/) ??
    frame?.match(/^\s+at (?:async )?(.+)$/);
  let location = found?.[1];
  if (location === undefined) return 'an unknown place';
  if (location.startsWith('file:///')) location = builtin('node:url').fileURLToPath(location);
  return shortPath(location);
}
