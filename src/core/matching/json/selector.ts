import type { JSONDocument } from '../../../http/request/json-body.js';
import { stepInto } from '../expected.js';

export type Location = readonly (string | number)[];

/** A compiled JSON path. */
export interface Selector {
  select(document: JSONDocument): Iterable<{ readonly value: unknown; readonly location: Location }>;
  /** For a path that selects nothing: what it would select if it were read another way, and the path to write for that. */
  lookalikes?(document: JSONDocument): Iterable<{ readonly value: unknown; readonly path: string }>;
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

/** A key in brackets, as both plain paths and JSONPath take it. */
export function quotedKey(key: string): string {
  return `['${key.replace(/['\\]/g, '\\$&')}']`;
}

/** The member or item at one step, if there is one. */
export function childOf(value: unknown, step: string | number): unknown {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
  if (typeof step === 'string' && Array.isArray(value) && !/^(?:0|[1-9]\d*)$/.test(step)) return undefined;
  return (value as Record<string | number, unknown>)[step];
}
