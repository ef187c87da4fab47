import { isRecord, setOwn } from '../../../platform/kinds.js';
import { copyJSON, parseJSON } from '../../../http/request/json-body.js';
import { writeJSON } from '../../../http/response/write-json.js';
import { fits } from '../checking/check-value.js';
import { allUnder, contentSchemasOf, everyBranch, taggedBranch, withInner } from '../reading/applicable.js';
import type { Schema } from '../reading/schema.js';
import { branchesMet } from '../reading/validator.js';
import { Sampler } from './sample.js';

const MAX_BASES = 100;

/**
 * The overrides, with all else filled in from `base` or from a sample. They may call for another branch of a `oneOf`
 * than the base has, so other bases are tried too. If none fits, the check of the response says why.
 */
export function fillOut(
  overrides: unknown,
  base: unknown,
  schemas: readonly Schema[],
  exact: boolean,
): unknown {
  if (typeof overrides !== 'object' || overrides === null) return overrides;
  const contentSchemas = contentSchemasOf(withInner(schemas, everyBranch));
  if (contentSchemas.length > 0 && typeof base === 'string') {
    const content = parseJSON(base);
    if (content.cause === undefined)
      return writeJSON('The sample', fillOut(overrides, content.value.root, contentSchemas, exact));
  }
  let best: { value: unknown; score: number } | undefined;
  for (const candidate of basesFor(overrides, base, schemas, exact)) {
    const all = withInner(schemas, (schema) => branchesMet(schema, copyJSON(candidate, Number)));
    const value = mergeInto(candidate, overrides, all, exact);
    const isDeclared =
      Array.isArray(overrides) || Object.keys(overrides).every((key) => allUnder(all, key).length > 0);
    const score =
      2 * Number(schemas.every((schema) => fits(schema, value))) +
      Number(isDeclared && agreesOnTags(candidate, overrides, all));
    if (score === 3) return value;
    if (!best || score > best.score) best = { value, score };
  }
  return best ? best.value : overrides;
}

function* basesFor(
  overrides: object,
  base: unknown,
  schemas: readonly Schema[],
  exact: boolean,
): Generator<unknown> {
  const isOfItsKind = Array.isArray(overrides) ? Array.isArray : isRecord;
  if (isOfItsKind(base)) yield base;
  let count = 0;
  for (const sample of schemas.length > 0 ? new Sampler(exact).values(schemas, []) : []) {
    if (isOfItsKind(sample)) yield sample;
    if (++count === (hasChoice(schemas) ? MAX_BASES : 1)) return;
  }
}

function hasChoice(schemas: readonly Schema[]): boolean {
  return withInner(schemas, () => []).some(({ rules }) => rules.oneOf ?? rules.anyOf ?? rules.if);
}

/** A base of one branch would keep its own properties under the tag of another. */
function agreesOnTags(base: unknown, overrides: object, all: readonly Schema[]): boolean {
  const merged = { ...(base as object), ...overrides };
  return all.every(
    (schema) => !schema.rules.oneOf || taggedBranch(schema, merged) === taggedBranch(schema, base),
  );
}

function mergeInto(base: unknown, overrides: object, all: readonly Schema[], exact: boolean): unknown {
  if (Array.isArray(overrides))
    return overrides.map((item, i) =>
      fillOut(item, (base as unknown[])[i] ?? (base as unknown[])[0], allUnder(all, i), exact),
    );
  const merged = { ...(base as Record<string, unknown>) };
  for (const [key, value] of Object.entries(overrides)) {
    setOwn(
      merged,
      key,
      fillOut(value, Object.hasOwn(merged, key) ? merged[key] : undefined, allUnder(all, key), exact),
    );
  }
  return merged;
}
