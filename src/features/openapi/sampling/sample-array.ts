import { writeJSON } from '../../../http/response/write-json.js';
import { allUnder } from '../reading/applicable.js';
import type { Schema } from '../reading/schema.js';
import { greatest, least } from './sample-scalars.js';
import { type Container, takeFirst, type ValueSource } from './value-source.js';

export const MAX_ITEMS = 50_000;

interface Shape {
  readonly minLength: number;
  readonly length: number;
  /** How many items have a schema of their own. */
  readonly prefixLength: number;
  /** The first `containedCount` items are made to fit these too. */
  readonly contained: readonly Schema[];
  readonly containedCount: number;
  readonly isUnique: boolean;
}

/** Proposes arrays, the likeliest first. */
export function* arrays(source: ValueSource, container: Container): Generator<unknown[]> {
  const shape = shapeOf(container);
  const items = fill(source, container, shape);
  yield items;
  yield items.slice(0, shape.minLength);
  if (shape.length > 0 || container.isFull) return;
  const one = takeFirst(source.values(allUnder(container.all, 0), container.trail));
  if (one.length > 0) yield one;
}

function shapeOf({ all, isFull }: Container): Shape {
  const keywords = all.map(({ rules }) => rules);
  const contained = keywords.flatMap(({ contains }) => contains ?? []);
  const containedCount = contained.length > 0 ? greatest(keywords, 'minContains', 1) : 0;
  const minLength = Math.min(Math.max(greatest(keywords, 'minItems', 0), containedCount), MAX_ITEMS);
  const prefixLength = Math.max(0, ...keywords.map(({ prefixItems = [] }) => prefixItems.length));
  const wanted = isFull ? Math.max(minLength, prefixLength, 1) : minLength;
  const length = Math.min(wanted, least(keywords, 'maxItems'));
  return {
    minLength,
    length,
    prefixLength,
    contained,
    containedCount,
    isUnique: keywords.some((it) => it.uniqueItems),
  };
}

function fill(source: ValueSource, { all, trail }: Container, shape: Shape): unknown[] {
  const items: unknown[] = [];
  const seen = new Set<string>();
  let candidates: Iterator<unknown> = [].values();
  for (let at = 0; at < shape.length; at++) {
    const hasOtherSchemas = at <= shape.prefixLength || at === shape.containedCount;
    if (hasOtherSchemas) {
      const contained = at < shape.containedCount ? shape.contained : [];
      candidates = source.values([...allUnder(all, at), ...contained], trail);
    } else if (!shape.isUnique) {
      items.push(items.at(-1));
      continue;
    }
    const next = shape.isUnique ? nextUnseen(candidates, seen) : candidates.next();
    if (next.done || (next.value === null && at >= shape.minLength)) break;
    items.push(next.value);
  }
  return items;
}

function nextUnseen(candidates: Iterator<unknown>, seen: Set<string>): IteratorResult<unknown> {
  let next = candidates.next();
  while (!next.done && seen.has(writeJSON('', next.value))) next = candidates.next();
  if (!next.done) seen.add(writeJSON('', next.value));
  return next;
}
