import { setOwn } from '../../../platform/kinds.js';
import { fits } from '../checking/check-value.js';
import { allUnder } from '../reading/applicable.js';
import type { Rules } from '../reading/schema.js';
import { greatest, texts } from './sample-scalars.js';
import { type Container, takeFirst, type ValueSource } from './value-source.js';

/** A client that finds a value under such a name asks for the next page, for ever. */
const NEXT_PAGE =
  /^(?:@odata\.)?next|^has_?(?:more|next)|(?:page|continuation)_?token$|cursor$|^continue$|^is_?truncated$|^more$/i;
/** A client also asks for the next page where a value under such a name is false. */
const LAST_PAGE = /^(?:is_?)?last(?:_?page)?$/i;
const MAX_KEYS = 1000;
const VARIED = { keys: 3, values: 21 };

/** Proposes objects, the likeliest first. */
export class ObjectSampler {
  readonly #keywords: readonly Rules[];
  readonly #required: ReadonlySet<string>;
  readonly #declared: readonly string[];
  readonly #minKeys: number;
  readonly #values = new Map<string, unknown>();
  readonly #source: ValueSource;
  readonly #container: Container;
  /** What the discriminators of the chosen branches ask for. */
  readonly #tags: Readonly<Record<string, unknown>>;

  constructor(source: ValueSource, container: Container, tags: Readonly<Record<string, unknown>>) {
    this.#source = source;
    this.#container = container;
    this.#tags = tags;
    this.#keywords = container.all.map(({ rules }) => rules);
    this.#required = requiredKeys(this.#keywords, Object.keys(tags));
    const named = this.#keywords.flatMap(({ properties = {} }) => Object.keys(properties));
    this.#declared = [...new Set([...named, ...this.#required])];
    this.#minKeys = Math.min(greatest(this.#keywords, 'minProperties', 0), MAX_KEYS);
  }

  *objects(): Generator<object> {
    const unfilled = [...this.#required].find((key) => !this.#fill(key));
    if (unfilled !== undefined) {
      this.#source.noteStuck(allUnder(this.#container.all, unfilled)[0]?.place);
      return;
    }
    this.#fillOptional(this.#container.isFull);
    const keys = [...new Set([...this.#declared, ...this.#values.keys()])];
    const whole = this.#objectOf(keys);
    if (this.#keywords.every(asksOnlyOfParts)) this.#source.noteSound(whole);
    yield whole;
    yield* this.#alternatives(keys);
  }

  /** Further objects, since the first may not meet `oneOf`, `maxProperties` or `uniqueItems`. */
  *#alternatives(keys: readonly string[]): Generator<object> {
    const needed = this.#declared.filter((key) => this.#required.has(key));
    const spare = keys.filter((key) => !this.#required.has(key) && this.#values.has(key));
    yield this.#objectOf([...needed, ...spare.slice(0, Math.max(0, this.#minKeys - needed.length))]);
    this.#fillOptional(true);
    for (const key of this.#optionalKeys()) if (this.#values.has(key)) yield this.#objectOf([...needed, key]);
    for (const key of keys.filter((it) => this.#values.has(it)).slice(0, VARIED.keys)) {
      let count = 0;
      for (const value of this.#valuesFor(key)) {
        yield { ...this.#objectOf(keys), [key]: value };
        if (++count === VARIED.values) break;
      }
    }
  }

  #fillOptional(everything: boolean): void {
    const isShort = (): boolean => this.#values.size < this.#minKeys;
    this.#source.quietly(() => {
      for (const key of this.#optionalKeys())
        if (!this.#values.has(key) && (everything || isShort())) this.#fill(key);
      if (!isShort()) return;
      for (const key of this.#undeclaredKeys()) if (this.#fill(String(key)) && !isShort()) return;
    });
  }

  #optionalKeys(): string[] {
    const isAbsent = (key: string): boolean => allUnder(this.#container.all, key).some((it) => it.isAbsent);
    return this.#declared.filter((key) => !this.#required.has(key) && !NEXT_PAGE.test(key) && !isAbsent(key));
  }

  #undeclaredKeys(): Iterable<unknown> {
    const names = this.#keywords.flatMap(({ propertyNames }) => propertyNames ?? []);
    if (names.length > 0) return this.#source.values(names, this.#container.trail);
    const [pattern] = this.#keywords.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties));
    return texts([{ pattern }]);
  }

  /** Gives a key a value, and returns whether one was found. */
  #fill(key: string): boolean {
    const schemas = allUnder(this.#container.all, key);
    const preferred = this.#preferred(key).filter((value) => schemas.every((schema) => fits(schema, value)));
    const found = takeFirst(preferred.length > 0 ? preferred : this.#valuesFor(key));
    if (found.length > 0) this.#values.set(key, found[0]);
    return found.length > 0;
  }

  #preferred(key: string): unknown[] {
    if (Object.hasOwn(this.#tags, key)) return [this.#tags[key]];
    if (LAST_PAGE.test(key)) return [true];
    return NEXT_PAGE.test(key) ? [false, null, ''] : [];
  }

  #valuesFor(key: string): Generator<unknown> {
    return this.#source.values(allUnder(this.#container.all, key), this.#container.trail);
  }

  #objectOf(keys: readonly string[]): object {
    const object: Record<string, unknown> = {};
    for (const key of keys) if (this.#values.has(key)) setOwn(object, key, this.#values.get(key));
    return object;
  }
}

function requiredKeys(keywords: readonly Rules[], tagged: readonly string[]): Set<string> {
  const required = new Set([...tagged, ...keywords.flatMap((it) => it.required ?? [])]);
  // The loop also meets the keys that it adds.
  for (const key of required) {
    for (const other of keywords.flatMap((it) => it.dependentRequired?.[key] ?? [])) required.add(other);
  }
  return required;
}

function asksOnlyOfParts(rules: Rules): boolean {
  return Object.entries(rules).every(
    ([key, value]) => value === undefined || ['type', 'properties', 'required', 'allOf'].includes(key),
  );
}
