import { isUnder } from '../../../core/matching/bracketed-names.js';
import type { JSONDocument } from '../../../http/request/json-body.js';
import { type Field, nameOf, type Place } from '../fields/field.js';
import { labelOf } from '../fields/labels.js';
import type { JSONPath, Names } from '../options.js';

/** What the options `keep` and `remove` say of the fields of one recording. */
export class Overrides {
  readonly keep: Chosen;
  readonly remove: Chosen;

  constructor(keep: Names, remove: Names) {
    this.keep = new Chosen(keep);
    this.remove = new Chosen(remove);
  }

  get isEmpty(): boolean {
    return this.keep.isEmpty && this.remove.isEmpty;
  }

  mentions(name: string): boolean {
    return this.keep.mentions(name) || this.remove.mentions(name);
  }

  /** A `namesake` has the name that an entry of `remove` ends in, and is not selected by it. */
  choiceFor(field: Field): 'remove' | 'keep' | 'namesake' | undefined {
    if (this.isEmpty) return undefined;
    const isKept = this.keep.has(field);
    if (this.remove.has(field)) return 'remove';
    if (isKept) return 'keep';
    return this.remove.mentions(nameOf(field)) ? 'namesake' : undefined;
  }
}

/** The places that one option names. It remembers which of its entries have selected something. */
export class Chosen {
  readonly isEmpty: boolean;
  readonly #used = new Set<string>();
  /** The locations that the JSON paths select in each document, as JSON. */
  readonly #selected = new WeakMap<JSONDocument, Set<string>>();
  readonly #lastNames: ReadonlySet<string>;
  readonly #names: Names;

  constructor(names: Names) {
    this.#names = names;
    const { headers, query, form, json } = names;
    this.#lastNames = new Set([
      ...query,
      ...form.map(withoutPrefix),
      ...json.flatMap((path) => lastNameIn(path) ?? []),
    ]);
    this.isEmpty = headers.length + query.length + form.length + json.length === 0;
  }

  mentions(name: string): boolean {
    return !this.isEmpty && this.#lastNames.has(name);
  }

  has(field: Field): boolean {
    if (this.isEmpty) return false;
    const { place, path, fullName = '', document, loose } = field;
    if (document) return this.#selects(document, field);
    if (place === 'headers')
      return this.#use(place, (name) => path.some((step) => String(step).toLowerCase() === name));
    const label = labelOf(field);
    const isNamed = (name: string): boolean =>
      name === label || isUnder(fullName, name) || path.includes(withoutPrefix(name));
    if (!loose) return place !== 'json' && this.#use(place, isNamed);
    // Where no parser has read the text, nothing says whether a name is a form's or JSON's, nor what lies around it.
    const paths = this.#names.json.filter((it) => path.includes(lastNameIn(it) ?? ''));
    for (const { source } of paths) this.#used.add(`json ${source}`);
    return this.#use('form', isNamed) || paths.length > 0;
  }

  /** The entries that have selected nothing so far. */
  unused(): Record<Place, string[]> {
    const { headers, query, form, json } = this.#names;
    const of = (place: Place, names: readonly string[]): string[] =>
      names.filter((name) => !this.#used.has(`${place} ${name}`));
    return {
      headers: of('headers', headers),
      query: of('query', query),
      form: of('form', form),
      json: of(
        'json',
        json.map(({ source }) => source),
      ),
    };
  }

  #use(place: Exclude<Place, 'json'>, isNamed: (name: string) => boolean): boolean {
    const names = this.#names[place].filter(isNamed);
    for (const name of names) this.#used.add(`${place} ${name}`);
    return names.length > 0;
  }

  /** Whether a path selects the field, or something that holds it. */
  #selects(document: JSONDocument, { path }: Field): boolean {
    const selected = this.#selected.get(document) ?? this.#select(document);
    if (selected.size === 0) return false;
    const steps = path.map(String);
    return selected.has('[]') || steps.some((_, i) => selected.has(JSON.stringify(steps.slice(0, i + 1))));
  }

  #select(document: JSONDocument): Set<string> {
    const selected = new Set<string>();
    for (const path of this.#names.json) {
      for (const { location } of path.select(document)) {
        selected.add(JSON.stringify(location.map(String)));
        this.#used.add(`json ${path.source}`);
      }
    }
    this.#selected.set(document, selected);
    return selected;
  }
}

function lastNameIn({ source }: JSONPath): string | undefined {
  return /([^.[\]'"*$]+)['"]?\]?$/.exec(source.replace(/(?:\[(?:\d+|\*)\]|\.\*)+$/, ''))?.[1];
}

/** The prefix of a name in XML is the document's choice. */
function withoutPrefix(name: string): string {
  return name.replace(/^\w+:/, '');
}
