import { setOwn } from '../../platform/kinds.js';
import { writeJSON } from '../../response/write-json.js';
import { mayBe, schemasUnder, withInner } from '../reading/applicable.js';
import { fits, isValid } from '../checking/check-value.js';
import { DocumentError, type Place } from '../reading/place.js';
import { greatest, least, numbers, texts } from './sample-scalars.js';
import type { Rules, Schema } from '../reading/schema.js';

const MAX_CANDIDATES = 50_000;
/** Past either of these, only what is required is filled in. */
const FULL = { depth: 4, candidates: 2000 };
const MAX_DEPTH = 40;
const OBJECTS_PER_BRANCH = 8;
/** A client that finds a value under such a name asks for the next page, for ever. */
const NEXT_PAGE = /^(?:@odata\.)?next|^has_?(?:more|next)|(?:page|continuation)_?token$|cursor$/i;

/** A value that fits, the same each time. Throws if none is found. */
export function sampleOf(schema: Schema, exact: boolean): unknown {
  const sampler = new Sampler(exact);
  for (const value of sampler.values([schema], [])) return value;
  const why =
    sampler.fault?.message ?? `no value was found that fits ${(sampler.stuckAt ?? schema.place).toString()}.`;
  throw new DocumentError(why);
}

/** Proposes values, and lets through those that the schemas accept. */
class Sampler {
  /** The first fault of the document's, and the innermost schema that is needed and has no value. */
  fault: DocumentError | undefined;
  stuckAt: Place | undefined;
  #candidates = 0;
  /** Objects whose parts fit, and of which nothing more is asked. They are checked once, with the whole. */
  readonly #sound = new Set<unknown>();

  constructor(private readonly exact: boolean) {}

  /** `trail` has the schemas of the values around this one. */
  *values(schemas: readonly Schema[], trail: readonly unknown[][]): Generator<unknown> {
    try {
      for (const value of this.#propose(schemas, trail)) {
        if (this.#candidates++ > MAX_CANDIDATES) return;
        const isSound = trail.length > 0 && this.#sound.delete(value);
        if (isSound || schemas.every((schema) => fits(schema, value))) yield value;
      }
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      this.fault ??= error;
    }
  }

  *#propose(
    schemas: readonly Schema[],
    trail: readonly unknown[][],
    decided: readonly Schema[] = [],
    tags: Record<string, unknown> = {},
  ): Generator<unknown> {
    if (this.#candidates++ > MAX_CANDIDATES || schemas.some((it) => it.refusesAll)) return;
    const all = withInner(schemas, () => []);
    const isRepeated = trail.filter((outer) => all.some(({ place }) => outer.includes(place.value))).length;
    if (trail.length > MAX_DEPTH) return;
    for (const value of givenValues(all)) {
      if (value !== null && (typeof value !== 'object' || isValid(schemas[0]!, value, this.exact)))
        yield value;
    }
    // A schema that needs itself ends at a null, or at another of its branches.
    if (isRepeated > 0) yield null;
    if (isRepeated > 2) return;

    const open = all.find(
      (it) =>
        (it.rules.oneOf ?? it.rules.anyOf ?? it.rules.if) &&
        !decided.some((done) => done.place.value === it.place.value),
    );
    if (open) {
      const { rules, discriminator } = open;
      const branches = (rules.oneOf ?? rules.anyOf)?.map((it) => [it]) ?? [
        [],
        [rules.if!, rules.then ?? []].flat(),
        [rules.else ?? []].flat(),
      ];
      const isNull = ([first]: Schema[]): number => Number(first?.place.get('type') === 'null');
      for (const branch of branches.sort((a, b) => isNull(a) - isNull(b))) {
        const tag = discriminator?.branches.find(({ schema }) => schema === branch[0])?.tags[0];
        const more = tag === undefined ? tags : { ...tags, [discriminator!.property]: tag };
        // A branch that overlaps another would use up all the tries.
        let objects = 0;
        for (const value of this.#propose([...schemas, ...branch], trail, [...decided, open], more)) {
          yield value;
          if (typeof value === 'object' && ++objects === OBJECTS_PER_BRANCH) break;
        }
      }
    } else if (!all.some(({ rules }) => rules.enum ?? rules.const !== undefined)) {
      const inner = [...trail, all.map(({ place }) => place.value)];
      const isFull = isRepeated === 0 && trail.length < FULL.depth && this.#candidates < FULL.candidates;
      const keywords = all.map(({ rules }) => rules);
      for (const type of typesOf(all)) {
        if (type === 'object') yield* this.#objects(all, inner, isFull, tags);
        else if (type === 'array') yield* this.#arrays(all, inner, isFull);
        else if (type === 'string') yield* texts(keywords);
        else if (type === 'boolean') yield* [false, true];
        else if (type !== 'null') yield* numbers(keywords, type === 'integer');
      }
    }
    yield null;
  }

  *#objects(
    all: readonly Schema[],
    trail: readonly unknown[][],
    isFull: boolean,
    tags: Record<string, unknown>,
  ): Generator<object> {
    const keywords = all.map(({ rules }) => rules);
    const schemasOf = (key: string): Schema[] => all.flatMap((it) => schemasUnder(it, key));
    const required = new Set([...Object.keys(tags), ...keywords.flatMap((it) => it.required ?? [])]);
    for (const key of required)
      for (const it of keywords) for (const other of it.dependentRequired?.[key] ?? []) required.add(other);
    const declared = [
      ...new Set([...keywords.flatMap((it) => Object.keys(it.properties ?? {})), ...required]),
    ];
    const values = new Map<string, unknown>();
    const fill = (key: string): boolean => {
      const schemas = schemasOf(key);
      const preferred = Object.hasOwn(tags, key) ? [tags[key]] : NEXT_PAGE.test(key) ? [false, null, ''] : [];
      const at = preferred.findIndex((value) => schemas.every((schema) => fits(schema, value)));
      for (const value of at >= 0 ? [preferred[at]] : this.values(schemas, trail))
        return Boolean(values.set(key, value));
      return false;
    };
    const objectOf = (keys: readonly string[]): object => {
      const object: Record<string, unknown> = {};
      for (const key of keys) if (values.has(key)) setOwn(object, key, values.get(key));
      return object;
    };

    const unfilled = [...required].find((key) => !fill(key));
    if (unfilled !== undefined) {
      this.stuckAt ??= this.fault ? undefined : schemasOf(unfilled)[0]?.place;
      return;
    }
    const needed = declared.filter((key) => required.has(key));
    const min = Math.min(greatest(keywords, 'minProperties', 0), 1000);
    const optional = declared.filter(
      (key) => !required.has(key) && !NEXT_PAGE.test(key) && !schemasOf(key).some((it) => it.isAbsent),
    );
    const names = all.flatMap(({ rules }) => rules.propertyNames ?? []);
    const patterns = keywords.flatMap((it) => Object.keys(it.patternProperties ?? {}));
    const extraKeys =
      names.length > 0
        ? this.values(names, trail)
        : texts(patterns.slice(0, 1).map((pattern) => ({ pattern })));
    const fillMore = (everything: boolean): void => {
      const before = [this.fault, this.stuckAt] as const;
      for (const key of optional) if (!values.has(key) && (everything || values.size < min)) fill(key);
      for (const key of values.size < min ? extraKeys : [])
        if (fill(String(key)) && values.size >= min) break;
      [this.fault, this.stuckAt] = before;
    };

    fillMore(isFull);
    const keys = [...new Set([...declared, ...values.keys()])];
    const whole = objectOf(keys);
    if (keywords.every(asksOnlyOfParts)) this.#sound.add(whole);
    yield whole;
    // What follows is for `oneOf`, `maxProperties` and `uniqueItems`, which the first may not meet.
    yield objectOf([
      ...needed,
      ...keys
        .filter((key) => !required.has(key) && values.has(key))
        .slice(0, Math.max(0, min - needed.length)),
    ]);
    fillMore(true);
    for (const key of optional) if (values.has(key)) yield objectOf([...needed, key]);
    for (const key of keys.filter((it) => values.has(it)).slice(0, 3)) {
      let count = 0;
      for (const value of this.values(schemasOf(key), trail)) {
        yield { ...objectOf(keys), [key]: value };
        if (++count > 20) break;
      }
    }
  }

  *#arrays(all: readonly Schema[], trail: readonly unknown[][], isFull: boolean): Generator<unknown[]> {
    const keywords = all.map(({ rules }) => rules);
    const contained = all.flatMap(({ rules }) => rules.contains ?? []);
    const toContain = contained.length > 0 ? greatest(keywords, 'minContains', 1) : 0;
    const min = Math.min(Math.max(greatest(keywords, 'minItems', 0), toContain), MAX_CANDIDATES);
    const fixed = Math.max(0, ...keywords.map((it) => it.prefixItems?.length ?? 0));
    const length = Math.min(Math.max(min, isFull ? fixed || 1 : 0), least(keywords, 'maxItems'));
    const unique = keywords.some((it) => it.uniqueItems);
    const items: unknown[] = [];
    const seen = new Set<string>();
    let source: Generator<unknown> | undefined;
    while (items.length < length) {
      const at = items.length;
      const isAsBefore = source && at > fixed && at !== toContain;
      if (isAsBefore && !unique) items.push(items.at(-1));
      else {
        const schemas = [...all.flatMap((it) => schemasUnder(it, at)), ...(at < toContain ? contained : [])];
        if (!isAsBefore) source = this.values(schemas, trail);
        let next = source!.next();
        while (!next.done && unique && seen.has(writeJSON('', next.value))) next = source!.next();
        if (next.done || (next.value === null && at >= min)) break;
        items.push(next.value);
        if (unique) seen.add(writeJSON('', next.value));
      }
    }
    yield items;
    yield items.slice(0, min);
    if (length > 0 || isFull) return;
    for (const item of this.values(
      all.flatMap((it) => schemasUnder(it, 0)),
      trail,
    )) {
      yield [item];
      return;
    }
  }
}

function asksOnlyOfParts(rules: Rules): boolean {
  return Object.entries(rules).every(
    ([key, value]) => value === undefined || ['type', 'properties', 'required', 'allOf'].includes(key),
  );
}

/** What the document itself offers. */
function* givenValues(all: readonly Schema[]): Generator<unknown> {
  for (const key of ['const', 'example', 'examples', 'default', 'enum']) {
    for (const { place } of all) {
      const given = place.at(key);
      if (key !== 'examples' && key !== 'enum') yield* given.exists ? [given.data()] : [];
      else if (Array.isArray(given.value)) for (const item of given.items()) yield item.data();
    }
  }
}

function typesOf(all: readonly Schema[]): string[] {
  const lists = all.flatMap(({ rules }) => (rules.type ? [rules.type] : []));
  const allows = (type: string): boolean =>
    lists.every((list) => list.includes(type) || (type === 'integer' && list.includes('number')));
  if (lists.length > 0) return [...new Set(lists.flat())].filter(allows);
  if (mayBe('array', all)) return ['array'];
  const keys = all.flatMap(({ rules }) => Object.keys(rules));
  if (keys.some((key) => /^(?:format|pattern|m..Length)$/.test(key))) return ['string'];
  return keys.some((key) => /imum$|^multipleOf$/.test(key))
    ? ['number']
    : ['object', 'string', 'number', 'boolean', 'array'];
}
