import { type Callable, framesOf } from '../../platform/call-site.js';
import { builtin } from '../../platform/load.js';

/** An `AssertionError` whose stack starts at the caller of a function, or is the given frames. */
export function failure(
  message: string,
  from: Callable | readonly string[],
  cause?: { error: unknown },
): Error {
  const { AssertionError } = builtin('node:assert');
  // With the operator `fail`, Jest prints the message and no empty "expected" and "received".
  const error = new AssertionError({ message, operator: 'fail' });
  // Newer Nodes put a setting here, which Vitest would print as if it were a diff.
  Reflect.deleteProperty(error, 'diff');
  const caller = {};
  if (typeof from === 'function') Error.captureStackTrace(caller, from);
  const frames = typeof from === 'function' ? framesOf(caller) : from;
  error.stack = [`AssertionError: ${message}`, ...frames].join('\n');
  if (cause)
    Object.defineProperty(error, 'cause', { value: cause.error, writable: true, configurable: true });
  return error;
}
