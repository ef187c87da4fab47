import type { Place } from '../reading/place.js';
import type { Schema } from '../reading/schema.js';

/** For each value around the one at hand, the outermost first: the schemas that it is made for, as written. */
export type Trail = readonly (readonly unknown[])[];

/** What the samplers of objects and arrays ask for their parts. */
export interface ValueSource {
  /** Values that all of these schemas accept. */
  values(schemas: readonly Schema[], trail: Trail): Generator<unknown>;
  /** Notes that a part is needed, and has no value. */
  noteStuck(place: Place | undefined): void;
  /** Runs a search for optional parts, whose failure explains nothing. */
  quietly(search: () => void): void;
  /** Notes an object whose parts fit, and of which nothing more is asked. It is checked once, with the whole. */
  noteSound(object: object): void;
}

/** An object or an array that is to be made. */
export interface Container {
  /** All the schemas that apply to it. */
  readonly all: readonly Schema[];
  /** The trail that leads to the container, which ends with its own schemas. */
  readonly trail: Trail;
  /** Whether the container gets its optional parts too. */
  readonly isFull: boolean;
}

/** The first of these, in an array since it may be `undefined` or `null`. */
export function takeFirst(values: Iterable<unknown>): [] | [unknown] {
  for (const value of values) return [value];
  return [];
}
