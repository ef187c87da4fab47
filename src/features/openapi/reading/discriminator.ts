import type { Place } from './place.js';

/** The property that says which branch of a `oneOf` or `anyOf`, or which child of a parent, is meant. */
export interface Discriminator<Schema> {
  readonly property: string;
  readonly branches: readonly { readonly schema: Schema; readonly tags: readonly unknown[] }[];
  /** Whether the document maps every branch, so that any other tag is wrong. */
  readonly isClosed: boolean;
}

export interface Branch<Schema> {
  readonly schema: Schema;
  /** The last part of its `$ref`, or its key among the components. */
  readonly name: string | undefined;
  readonly ref?: string;
  readonly written: Place;
}

/** Swagger has the name alone, where OpenAPI 3 has an object. */
export function discriminatingProperty(place: Place): string | undefined {
  return place.text('discriminator') ?? place.at('discriminator').text('propertyName');
}

/** Finds the tags of each branch. `partsOf` gives a schema with all that it takes in. */
export function readDiscriminator<Schema>(
  place: Place,
  property: string,
  list: readonly Branch<Schema>[],
  partsOf: (place: Place) => Place[],
): Discriminator<Schema> {
  const given = place.at('discriminator');
  const mapping = given.at('mapping').members();
  const branches = list.map(({ schema, name, ref, written }) => {
    const mapped = mapping.filter(({ value }) => value === ref || String(value).split('/').at(-1) === name);
    const own = partsOf(written)
      .flatMap((part) => partsOf(part.at('properties').at(property)))
      .map((part): unknown[] => [part.get('const') ?? part.get('enum') ?? []].flat())
      .find((values) => values.length === 1);
    return {
      schema,
      isMapped: mapped.length > 0,
      tags: [...mapped.map(({ key }) => key), ...(own ?? []), ...(name ? [name] : [])],
    };
  });
  // A tag that two branches share chooses neither.
  const isUnique = (tag: unknown): boolean => branches.filter(({ tags }) => tags.includes(tag)).length === 1;
  return {
    property,
    isClosed:
      !given.at('defaultMapping').exists &&
      branches.every(({ isMapped, tags }) => isMapped && tags.every(isUnique)),
    branches: branches.map(({ schema, tags }) => ({ schema, tags: [...new Set(tags)].filter(isUnique) })),
  };
}
