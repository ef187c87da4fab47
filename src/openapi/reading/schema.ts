import { isRecord } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';
import { type Keywords, readKeywords } from '../checking/keywords.js';
import { DocumentError, Place } from './place.js';
import type { References } from './references.js';
import { forParts, forSameValue, type Subschemas } from './subschemas.js';

/** A schema in JSON Schema 2020-12, for one direction. */
export type Rules = Keywords & Subschemas<Schema>;

/** The property that says which branch of a `oneOf` or `anyOf` is meant. */
export interface Discriminator {
  readonly property: string;
  readonly branches: readonly { readonly schema: Schema; readonly tags: readonly unknown[] }[];
  /** Whether the document maps every branch, so that any other tag is wrong. */
  readonly isClosed: boolean;
}

const NULL = { type: 'null' };
const FLAGS = ['nullable', 'x-nullable', 'readOnly', 'writeOnly'];
const MAX_NESTING = 200;
const STEPS = { base: 200_000, perValue: 2000 };

let stepsLeft = 0;

/** The schemas of one document, for requests or for responses. */
export class Schemas {
  readonly #known = new Map<unknown, Schema>();

  constructor(
    readonly references: References,
    readonly root: Place,
    /** The flag of the properties that do not go in this direction. */
    readonly absentFlag: 'readOnly' | 'writeOnly',
    readonly refHidesSiblings: boolean,
  ) {}

  at(place: Place): Schema {
    if (typeof place.value !== 'object') return new Schema(place, this);
    if (!this.#known.has(place.value)) this.#known.set(place.value, new Schema(place, this));
    return this.#known.get(place.value)!;
  }

  /** Follows `$ref`s as far as nothing that counts stands beside them. */
  resolve(place: Place): Place {
    const counts = (key: string): boolean =>
      this.refHidesSiblings ? FLAGS.includes(key) : !/^(?:\$ref|description|summary|title)$/.test(key);
    return this.references.follow(place, ({ value }) => Object.keys(value as object).some(counts));
  }

  /** A schema and all that it takes in by `$ref` and `allOf`. What is broken is left for its own check to report. */
  partsOf(place: Place): Place[] {
    const parts = new Map([[place.value, place]]);
    for (const part of parts.values()) {
      try {
        const more = [
          ...part.at('allOf').items(),
          ...(part.text('$ref') ? [this.references.target(part)] : []),
        ];
        for (const it of more) if (!parts.has(it.value)) parts.set(it.value, it);
      } catch (error) {
        if (!(error instanceof DocumentError)) throw error;
      }
    }
    return [...parts.values()];
  }
}

/** One schema, converted when a value first meets it, so that an odd one fails only what uses it. */
export class Schema {
  #place: Place | undefined;
  #rules: Rules | undefined;
  #isAbsent: boolean | undefined;
  #forValidator: [unknown] | undefined;
  #discriminator: [Discriminator | undefined] | undefined;

  constructor(
    private readonly written: Place,
    readonly schemas: Schemas,
    /** The schemas around it that apply to the same value. */
    private readonly outer: readonly Place[] = [],
  ) {}

  get place(): Place {
    return (this.#place ??= this.schemas.resolve(this.written));
  }

  get rules(): Rules {
    return (this.#rules ??= this.#convert());
  }

  get nullable(): boolean {
    return this.place.get('nullable') === true || this.place.get('x-nullable') === true;
  }

  get refusesAll(): boolean {
    return this.place.value === false;
  }

  /** Whether it is `readOnly` in a request, or `writeOnly` in a response. */
  get isAbsent(): boolean {
    const { schemas } = this;
    return (this.#isAbsent ??= schemas
      .partsOf(this.written)
      .some((part) => part.get(schemas.absentFlag) === true));
  }

  get isBinary(): boolean {
    return this.rules.format === 'binary' || this.place.get('type') === 'file';
  }

  get discriminator(): Discriminator | undefined {
    return (this.#discriminator ??= [this.#readDiscriminator()])[0];
  }

  /** The one keyword that the validator finds on this object, and so the moment to convert it. */
  get allOf(): [unknown] {
    if (--stepsLeft < 0) throw this.place.error('checking one value against it takes too many steps');
    return (this.#forValidator ??= [this.#compile()]);
  }

  /** The value must hold no `bigint`. */
  accepts(value: unknown): boolean {
    return holds(this, value);
  }

  #compile(): unknown {
    if (this.refusesAll) return false;
    const { oneOf, anyOf, allOf = [], ...rest } = this.rules;
    // Several branches that are nullable do not make `null` ambiguous.
    let choice: object = { anyOf, ...(oneOf && { if: NULL, then: { anyOf: oneOf }, else: { oneOf } }) };
    const { property, branches = [], isClosed } = this.discriminator ?? {};
    const tagged = (tags: readonly unknown[]): object => ({
      type: 'object',
      required: [property],
      properties: { [property!]: { enum: tags } },
    });
    if (isClosed) choice = { ...choice, properties: { [property!]: false } };
    for (const { schema, tags } of branches) choice = { if: tagged(tags), then: schema, else: choice };
    const rules = { ...rest, allOf: (oneOf ?? anyOf) ? [...allOf, choice] : allOf };
    return this.nullable ? { if: NULL, else: rules } : rules;
  }

  #convert(): Rules {
    const { place, schemas, outer } = this;
    // A child may name as its parent the schema that lists it as a branch.
    if (typeof place.value === 'boolean' || !place.exists || outer.some((it) => it.value === place.value))
      return {};
    if (!isRecord(place.value)) throw place.mustBe('a schema');
    if (outer.length > MAX_NESTING) throw place.error(`it is more than ${MAX_NESTING} schemas deep`);
    const around = [...outer, place];
    const alongside = (inner: Place): Schema => new Schema(inner, schemas, around);

    const referred = place.text('$ref') === undefined ? [] : [alongside(schemas.references.target(place))];
    if (referred.length > 0 && schemas.refHidesSiblings) return { allOf: referred };

    const rules: Rules = {
      ...readKeywords(place),
      ...forSameValue(place, alongside),
      ...forParts(place, (inner) => schemas.at(inner)),
    };
    if (referred.length > 0) rules.allOf = [...referred, ...(rules.allOf ?? [])];
    if (rules.required) rules.required = this.#withoutAbsent(rules.required, around);
    return rules;
  }

  /** A property that does not go in this direction is not required in it. */
  #withoutAbsent(required: readonly string[], around: readonly Place[]): string[] {
    const { schemas } = this;
    const properties = around.flatMap((it) => schemas.partsOf(it)).map((part) => part.at('properties'));
    const isAbsent = (property: Place): boolean => property.exists && schemas.at(property).isAbsent;
    return required.filter((name) => !properties.some((it) => isAbsent(it.at(name))));
  }

  #readDiscriminator(): Discriminator | undefined {
    const given = this.place.at('discriminator');
    const property = given.text('propertyName');
    const list = this.rules.oneOf ?? this.rules.anyOf;
    if (property === undefined || !list) return undefined;
    const mapping = given.at('mapping').members();
    let isClosed = !given.at('defaultMapping').exists;
    const branches = list.map((schema) => {
      const ref = schema.written.text('$ref');
      const name = ref?.split('/').at(-1);
      const mapped = mapping.filter(({ value }) => value === ref || String(value).split('/').at(-1) === name);
      const own = this.schemas
        .partsOf(schema.written)
        .flatMap((part) => this.schemas.partsOf(part.at('properties').at(property)))
        .map((part): unknown[] => [part.get('const') ?? part.get('enum') ?? []].flat())
        .find((values) => values.length === 1);
      isClosed &&= mapped.length > 0;
      return { schema, tags: [...mapped.map(({ key }) => key), ...(own ?? []), ...(name ? [name] : [])] };
    });
    // A tag that two branches share chooses neither.
    const isUnique = (tag: unknown): boolean =>
      branches.filter(({ tags }) => tags.includes(tag)).length === 1;
    isClosed &&= branches.every(({ tags }) => tags.every(isUnique));
    return {
      property,
      isClosed,
      branches: branches.map((it) => ({ ...it, tags: [...new Set(it.tags)].filter(isUnique) })),
    };
  }
}

/** Whether a value with no `bigint` meets a schema, or some of its rules. */
export function holds(rules: Schema | Rules, value: unknown): boolean {
  stepsLeft = STEPS.base + STEPS.perValue * countValues(value);
  return load('@cfworker/json-schema').validate(value, rules as object, '2020-12', {}, true).valid;
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, item) => sum + countValues(item), 1);
}
