import { requireInteger, requireOptions } from '../../platform/arguments.js';
import type { Bounds } from '../reporting/assertion-report.js';

/** An exact count, or a range. */
export type Times = number | { atLeast?: number; atMost?: number };

export const SOME: Bounds = { atLeast: 1, atMost: Infinity };
export const ONE: Bounds = { atLeast: 1, atMost: 1 };
export const NONE: Bounds = { atLeast: 0, atMost: 0 };

export function declareBounds(call: string, times: unknown): Bounds {
  if (typeof times !== 'object' || times === null) {
    const count = requireInteger(`${call}: the count`, times, 0);
    return { atLeast: count, atMost: count };
  }
  const range = requireOptions(`${call}: the range`, times, ['atLeast', 'atMost']);
  const atLeast = 'atLeast' in range ? requireInteger(`${call}: atLeast`, range.atLeast, 0) : 0;
  const atMost = 'atMost' in range ? requireInteger(`${call}: atMost`, range.atMost, atLeast) : Infinity;
  if (atLeast === 0 && atMost === Infinity) {
    throw new TypeError(
      `${call}: this range allows any count, so it could never fail. Give atLeast above 0, or atMost.`,
    );
  }
  return { atLeast, atMost };
}
