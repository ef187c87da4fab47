import { messageOf } from './kinds.js';

/** Goes by the message, since libraries wrap the error, and a regular expression's own stack gives the same one. */
export function isStackOverflow(error: unknown): boolean {
  return messageOf(error).includes('Maximum call stack size exceeded');
}
