import { writeJSON } from '../../../http/response/write-json.js';
import { isRegExp } from '../../../platform/kinds.js';
import { fits, isValid } from '../checking/check-value.js';
import { contentSchemasOf, mayBe, withInner } from '../reading/applicable.js';
import { kindOf } from '../reading/media-types.js';
import { DocumentError, type Place } from '../reading/place.js';
import { unicodePattern } from '../reading/regexp.js';
import type { Schema } from '../reading/schema.js';
import { arrays } from './sample-array.js';
import { ObjectSampler } from './sample-object.js';
import { numbers, texts } from './sample-scalars.js';
import { type Container, takeFirst, type Trail, type ValueSource } from './value-source.js';

const MAX_CANDIDATES = 50_000;
/** Past this depth, or this many candidates, a sample gets only what is required. */
const FULL = { depth: 4, candidates: 2000 };
const MAX_DEPTH = 40;
const MAX_REPEATS = 2;
const OBJECTS_PER_BRANCH = 8;

/** A value that is wanted, with the choices that have been made for it. */
interface Wanted {
  readonly schemas: readonly Schema[];
  readonly trail: Trail;
  /** The schemas of which a branch is among `schemas` already. */
  readonly decided: readonly Schema[];
  /** What the discriminators of those branches ask for. */
  readonly tags: Readonly<Record<string, unknown>>;
}

/** A value that fits, the same each time. Throws if none is found. */
export function sampleOf(schema: Schema, exact: boolean): unknown {
  const sampler = new Sampler(exact);
  for (const value of sampler.values([schema], [])) return value;
  const stuckAt = sampler.stuckAt ?? schema.place;
  throw new DocumentError(sampler.fault?.message ?? `no value was found that fits ${stuckAt.toString()}.`);
}

/** Proposes values, and lets through those that the schemas accept. */
export class Sampler implements ValueSource {
  /** The first fault of the document's. */
  fault: DocumentError | undefined;
  /** The innermost schema that is needed and has no value. */
  stuckAt: Place | undefined;
  #candidates = 0;
  readonly #sound = new Set<unknown>();
  readonly #exact: boolean;

  constructor(exact: boolean) {
    this.#exact = exact;
  }

  *values(schemas: readonly Schema[], trail: Trail): Generator<unknown> {
    try {
      for (const value of this.#propose({ schemas, trail, decided: [], tags: {} })) {
        if (this.#candidates++ > MAX_CANDIDATES) return;
        const isSound = trail.length > 0 && this.#sound.delete(value);
        if (isSound || schemas.every((schema) => fits(schema, value))) yield value;
      }
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      this.fault ??= error;
    }
  }

  noteStuck(place: Place | undefined): void {
    if (!this.fault) this.stuckAt ??= place;
  }

  quietly(search: () => void): void {
    const { fault, stuckAt } = this;
    search();
    Object.assign(this, { fault, stuckAt });
  }

  noteSound(object: object): void {
    this.#sound.add(object);
  }

  *#propose(wanted: Wanted): Generator<unknown> {
    const { schemas, trail, decided } = wanted;
    const isHopeless = trail.length > MAX_DEPTH || schemas.some((it) => it.refusesAll);
    if (this.#candidates++ > MAX_CANDIDATES || isHopeless) return;
    const all = withInner(schemas, () => []);
    yield* this.#offered(all);
    const repeats = trail.filter((outer) => all.some(({ place }) => outer.includes(place.value))).length;
    // A schema that needs itself ends at a null, or at another of its branches.
    if (repeats > 0) yield null;
    if (repeats > MAX_REPEATS) return;
    const undecided = all.find(
      (it) => hasBranches(it) && !decided.some(({ place }) => place.value === it.place.value),
    );
    if (undecided) yield* this.#fromBranches(undecided, wanted);
    else if (!all.some(listsItsValues)) yield* this.#madeUp(all, wanted, repeats > 0);
    yield null;
  }

  *#offered(all: readonly Schema[]): Generator<unknown> {
    const [outermost] = all;
    for (const value of givenValues(all)) {
      if (typeof value !== 'object') yield value;
      else if (value !== null && outermost && isValid(outermost, value, this.#exact)) yield value;
    }
  }

  *#fromBranches(owner: Schema, { schemas, trail, decided, tags }: Wanted): Generator<unknown> {
    for (const branch of branchesOf(owner)) {
      const values = this.#propose({
        schemas: [...schemas, ...branch],
        trail,
        decided: [...decided, owner],
        tags: { ...tags, ...tagOf(owner, branch[0]) },
      });
      // A branch that overlaps another would use up all the tries.
      let objects = 0;
      for (const value of values) {
        yield value;
        if (typeof value === 'object' && ++objects === OBJECTS_PER_BRANCH) break;
      }
    }
  }

  *#madeUp(all: readonly Schema[], { trail, tags }: Wanted, isRepeated: boolean): Generator<unknown> {
    const container: Container = {
      all,
      trail: [...trail, all.map(({ place }) => place.value)],
      isFull: !isRepeated && trail.length < FULL.depth && this.#candidates < FULL.candidates,
    };
    const keywords = all.map(({ rules }) => rules);
    for (const type of typesOf(all)) {
      if (type === 'object') yield* new ObjectSampler(this, container, tags).objects();
      else if (type === 'array') yield* arrays(this, container);
      else if (type === 'string') yield* this.#strings(container);
      else if (type === 'boolean') yield* [false, true];
      else if (type !== 'null') yield* numbers(keywords, type === 'integer');
    }
  }

  /** A string that holds JSON, as an event's data often does, or base64 comes before any plain text. */
  *#strings({ all, trail }: Container): Generator<string> {
    const inBase64 = /^base64(?:url)?$/.exec(textIn(all, 'contentEncoding'))?.[0] as
      BufferEncoding | undefined;
    const encode = (text: string): string => (inBase64 ? Buffer.from(text).toString(inBase64) : text);
    const contentSchemas = contentSchemasOf(all);
    const type = textIn(all, 'contentMediaType');
    if (kindOf(type) === 'json' || (type === '' && contentSchemas.length > 0)) {
      for (const content of takeFirst(this.values(contentSchemas, trail)))
        yield encode(writeJSON('The sample', content));
    }
    if (inBase64) yield encode('sample');
    const keywords = all.map(({ rules }) => rules);
    yield* texts(keywords, all.flatMap(patternOfFormat));
  }
}

function textIn(all: readonly Schema[], keyword: string): string {
  return all.map(({ place }) => place.text(keyword)).find(Boolean) ?? '';
}

/** A format that the user has defined by a `RegExp` can be sampled as a pattern is. */
function patternOfFormat({ rules, schemas, place }: Schema): string[] {
  const format = schemas.formats.get(rules.format ?? '');
  return isRegExp(format) ? [unicodePattern(format.source, place)] : [];
}

function hasBranches({ rules }: Schema): boolean {
  return (rules.oneOf ?? rules.anyOf ?? rules.if) !== undefined;
}

function listsItsValues({ rules }: Schema): boolean {
  return rules.enum !== undefined || rules.const !== undefined;
}

/** The ways to meet a schema, each as the schemas that it adds. One that is only `null` comes last. */
function branchesOf({ rules }: Schema): Schema[][] {
  const alternatives = (rules.oneOf ?? rules.anyOf)?.map((it) => [it]);
  const branches = alternatives ?? [[], [rules.if ?? [], rules.then ?? []].flat(), [rules.else ?? []].flat()];
  const isNull = ([first]: Schema[]): number => Number(first?.place.get('type') === 'null');
  return branches.sort((a, b) => isNull(a) - isNull(b));
}

function tagOf({ discriminator }: Schema, branch: Schema | undefined): Record<string, unknown> {
  const tag = discriminator?.branches.find(({ schema }) => schema === branch)?.tags[0];
  return discriminator && tag !== undefined ? { [discriminator.property]: tag } : {};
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
  if (contentSchemasOf(all).length > 0) return ['string'];
  const keys = all.flatMap(({ rules }) => Object.keys(rules));
  if (keys.some((key) => /^(?:format|pattern|m..Length)$/.test(key))) return ['string'];
  return keys.some((key) => /imum$|^multipleOf$/.test(key))
    ? ['number']
    : ['object', 'string', 'number', 'boolean', 'array'];
}
