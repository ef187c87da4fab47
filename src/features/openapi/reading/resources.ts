import { builtin } from '../../../platform/load.js';
import type { Place } from './place.js';

/** Keywords that hold data, in which `$ref` is a key like any other. */
const DATA = /^(?:example|value|dataValue|default|enum|const|x-.*)$/;
/** Keywords that hold names of the author's choice, which may be those above. */
const NAMES = /^(?:properties|responses|schemas|definitions|\$defs|parameters|headers|examples)$/;

/** Every object in a file, outside data. Each is seen once, however many aliases it has. */
export function objectsIn(root: Place): Place[] {
  const seen = new Set([root.value]);
  const places = [root];
  for (const place of places) {
    for (const [key, value] of Object.entries(place.value ?? {})) {
      if (typeof value !== 'object' || value === null || seen.has(value)) continue;
      const isData = DATA.test(key) || (key === 'examples' && Array.isArray(value));
      if (NAMES.test(place.key) ? place.key === 'examples' && key.includes('/') : isData) continue;
      seen.add(value);
      places.push(place.at(key));
    }
  }
  return places;
}

/** The schema with an `$id` that a place lies in, or else the top of its file. */
export function resourceOf(place: Place): Place {
  let inner = place;
  while (inner.parent && inner.text('$id') === undefined) inner = inner.parent;
  return inner;
}

/** The address as seen from a place, by the `$id`s around it. Nothing if it is no URI. */
export function resolveFrom(place: Place, address: string): string | undefined {
  const { URL } = builtin('node:url');
  const base = uriOf(resourceOf(place));
  if (address === '') return base;
  return URL.canParse(address, base) ? new URL(address, base).href.replace(/#.*/, '') : undefined;
}

/** The URI that a schema gives itself by `$id`, or a whole document by `$self`. */
function idOf(place: Place): string | undefined {
  return place.text('$id') ?? (place.parent ? undefined : place.text('$self'));
}

export function uriOf(resource: Place): string {
  const { URL, pathToFileURL } = builtin('node:url');
  const outer = resource.parent
    ? uriOf(resourceOf(resource.parent))
    : pathToFileURL(resource.file.path ?? 'document').href;
  const id = idOf(resource)?.replace(/#.*/, '');
  return id && URL.canParse(id, outer) ? new URL(id, outer).href : outer;
}

/** The schemas of a file that have an `$id` or an anchor, and its top if that has a `$self`, by their URIs. */
export function namedSchemasIn(root: Place): Map<string, Place> {
  const named = new Map<string, Place>();
  for (const place of objectsIn(root)) {
    if (idOf(place) !== undefined && !named.has(uriOf(place))) named.set(uriOf(place), place);
    for (const anchor of [place.text('$anchor'), place.text('$dynamicAnchor')]) {
      if (anchor !== undefined) named.set(`${uriOf(resourceOf(place))}#${anchor}`, place);
    }
  }
  return named;
}
