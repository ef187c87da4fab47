import { tagOf } from '../../platform/kinds.js';
import type { MswHandler } from './msw-handler.js';

/** Where the releases of msw that have no `reset()` keep a generator that has begun. */
const GENERATOR_FIELDS = [
  'resolverGenerator',
  'resolverGeneratorResult',
  'resolverIterator',
  'resolverIteratorResult',
];

/** Makes a handler as it was when it was declared. */
export function rewind(handler: MswHandler): void {
  handler.isUsed = false;
  if (handler.reset) handler.reset();
  else for (const field of GENERATOR_FIELDS) Reflect.deleteProperty(handler, field);
}

/** msw keeps in the handler itself how far it is used up. One that can be is copied, so that no two servers share that. */
export function withOwnState(handler: MswHandler): MswHandler {
  const canBeUsedUp = handler.options?.once === true || tagOf(handler.resolver).endsWith('GeneratorFunction');
  // A copy would lack the private fields of a user's subclass.
  if (!canBeUsedUp || String(handler.constructor).includes('this.#')) return handler;
  return Object.assign(Object.create(Object.getPrototypeOf(handler) as object) as MswHandler, handler);
}
