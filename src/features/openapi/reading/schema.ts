import { isRecord } from '../../../platform/kinds.js';

import { type Keywords, readKeywords } from '../checking/keywords.js';
import { type Discriminator, discriminatingProperty, readDiscriminator } from './discriminator.js';
import type { Formats } from './formats.js';
import { DocumentError, Place } from './place.js';
import type { References } from './references.js';
import { forParts, forSameValue, type Subschemas } from './subschemas.js';

/** A schema in JSON Schema 2020-12, for one direction. */
export type Rules = Keywords & Subschemas<Schema>;

const FLAGS = ['nullable', 'x-nullable', 'readOnly', 'writeOnly'];
const MAX_NESTING = 200;
const SAYS_NOTHING = /^(?:nullable|description|title|x-.*)$/;

/** The schemas of one document, for requests or for responses. */
export class Schemas {
  readonly #known = new Map<unknown, Schema>();
  readonly references: References;
  readonly root: Place;
  /** The flag of the properties that do not go in this direction. */
  readonly absentFlag: 'readOnly' | 'writeOnly';
  readonly refHidesSiblings: boolean;
  readonly formats: Formats;

  constructor(
    references: References,
    root: Place,
    absentFlag: 'readOnly' | 'writeOnly',
    refHidesSiblings: boolean,
    formats: Formats,
  ) {
    this.references = references;
    this.root = root;
    this.absentFlag = absentFlag;
    this.refHidesSiblings = refHidesSiblings;
    this.formats = formats;
  }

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

  /** The components that take in this schema, however indirectly. */
  childrenOf(parent: Place): Place[] {
    const named = [
      ...this.root.at('components').at('schemas').members(),
      ...this.root.at('definitions').members(),
    ];
    return named.filter(
      (it) =>
        it.get('allOf') &&
        it.value !== parent.value &&
        this.partsOf(it).some(({ value }) => value === parent.value),
    );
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
  #converted: { rules: Rules; keywords: Keywords } | undefined;
  #isAbsent: boolean | undefined;
  #discriminator: [Discriminator<Schema> | undefined] | undefined;
  readonly #written: Place;
  readonly schemas: Schemas;
  /** The schemas around it that apply to the same value. */
  readonly #outer: readonly Place[];

  constructor(written: Place, schemas: Schemas, outer: readonly Place[] = []) {
    this.#written = written;
    this.schemas = schemas;
    this.#outer = outer;
  }

  get place(): Place {
    return (this.#place ??= this.schemas.resolve(this.#written));
  }

  get rules(): Rules {
    return (this.#converted ??= this.#convert()).rules;
  }

  /** The schema's rules that hold no other schema. */
  get keywords(): Keywords {
    return (this.#converted ??= this.#convert()).keywords;
  }

  get nullable(): boolean {
    return this.place.get('nullable') === true || this.place.get('x-nullable') === true;
  }

  get refusesAll(): boolean {
    return this.place.value === false;
  }

  /** Whether the schema is `readOnly` in a request, or `writeOnly` in a response. */
  get isAbsent(): boolean {
    const { schemas } = this;
    return (this.#isAbsent ??= schemas
      .partsOf(this.#written)
      .some((part) => part.get(schemas.absentFlag) === true));
  }

  get isBinary(): boolean {
    return this.rules.format === 'binary' || this.place.get('type') === 'file';
  }

  get discriminator(): Discriminator<Schema> | undefined {
    return (this.#discriminator ??= [this.#readDiscriminator()])[0];
  }

  #convert(): { rules: Rules; keywords: Keywords } {
    const { place, schemas } = this;
    const outer = this.#outer;
    // A child may name as its parent the schema that lists it as a branch.
    if (typeof place.value === 'boolean' || !place.exists || outer.some((it) => it.value === place.value))
      return { rules: {}, keywords: {} };
    if (!isRecord(place.value)) throw place.mustBe('a schema');
    if (outer.length > MAX_NESTING) throw place.error(`it is more than ${MAX_NESTING} schemas deep`);
    if (this.#meansNull()) return { rules: { type: ['null'] }, keywords: { type: ['null'] } };
    const around = [...outer, place];
    const alongside = (inner: Place): Schema => new Schema(inner, schemas, around);

    const referred = place.text('$ref') === undefined ? [] : [alongside(schemas.references.target(place))];
    if (referred.length > 0 && schemas.refHidesSiblings) return { rules: { allOf: referred }, keywords: {} };

    const keywords = readKeywords(place, schemas.formats);
    if (keywords.required) keywords.required = this.#withoutAbsent(keywords.required, around);
    const rules: Rules = {
      ...keywords,
      ...forSameValue(place, alongside),
      ...forParts(place, (inner) => schemas.at(inner)),
    };
    if (referred.length > 0) rules.allOf = [...referred, ...(rules.allOf ?? [])];
    return { rules, keywords };
  }

  /** A property that does not go in this direction is not required in it. */
  #withoutAbsent(required: readonly string[], around: readonly Place[]): string[] {
    const { schemas } = this;
    const properties = around.flatMap((it) => schemas.partsOf(it)).map((part) => part.at('properties'));
    const isAbsent = (property: Place): boolean => property.exists && schemas.at(property).isAbsent;
    return required.filter((name) => !properties.some((it) => isAbsent(it.at(name))));
  }

  /** Vendors write "or null" as a branch that is nullable and no more. Taken at its word, it would fit every value. */
  #meansNull(): boolean {
    const isBranch = this.#written.parent?.key === 'oneOf';
    return (
      isBranch &&
      this.nullable &&
      Object.keys(this.place.value as object).every((key) => SAYS_NOTHING.test(key))
    );
  }

  #readDiscriminator(): Discriminator<Schema> | undefined {
    const { place, schemas } = this;
    const property = discriminatingProperty(place);
    if (property === undefined) return undefined;
    const partsOf = (it: Place): Place[] => schemas.partsOf(it);
    const listed = (this.rules.oneOf ?? this.rules.anyOf)?.map((schema) => {
      const ref = schema.#written.text('$ref');
      return { schema, ref, name: ref?.split('/').at(-1), written: schema.#written };
    });
    if (listed) return readDiscriminator(place, property, listed, partsOf);
    const children = schemas.childrenOf(place);
    // Inside one of its children, the choice has been made.
    if (
      children.length === 0 ||
      children.some((child) => this.#outer.some(({ value }) => value === child.value))
    )
      return undefined;
    const branches = children.map((written) => ({
      schema: new Schema(written, schemas, [...this.#outer, place]),
      name: written.key,
      written,
    }));
    return { ...readDiscriminator(place, property, branches, partsOf), isClosed: false };
  }
}
