import type { JSONDocument } from '../../../http/request/json-body.js';
import { stepInto } from '../expected.js';

export type Location = readonly (string | number)[];

/** A compiled JSON path. */
export interface Selector {
  select(document: JSONDocument): Iterable<{ readonly value: unknown; readonly location: Location }>;
  /** For a path that selects nothing: the last value that it did find. */
  reach(document: JSONDocument): { at: string; value: unknown };
}

export function pathText(location: Location): string {
  return location.reduce<string>(stepInto, '');
}

/** The value at a location that is known to exist. */
export function valueAt(root: unknown, location: Location): unknown {
  return location.reduce((value, step) => (value as Record<string | number, unknown>)[step], root);
}
