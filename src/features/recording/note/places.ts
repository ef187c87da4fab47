import { isToken } from '../../../platform/arguments.js';
import { EVERY, optionCode, pathForAllItems } from '../option-code.js';
import { type Field, nameOf, type Place } from '../fields/field.js';
import { labelOf } from '../fields/labels.js';
import { looksRandom } from '../secrets/randomness.js';

/** Where a value stands, in words that show no value. */
export interface FieldPlace {
  /** Such as `created.key`, or `the header X-Key`. */
  readonly label: string;
  /** The list of `keep` or `remove` that can name it, and the entry that does. */
  readonly place: Place;
  readonly entry: string;
}

export function placeOf(field: Field): FieldPlace {
  const { place, loose } = field;
  // An id that is a key differs from run to run, and may be a secret.
  const path = field.path.map((step) => (isValueLike(String(step)) ? EVERY : step));
  const written = (place === 'json' ? undefined : labelOf(field)) ?? nameOf(field);
  // A label is data, and may be anything.
  const name = [written, nameOf(field)].find((it) => !isValueLike(it)) ?? '*';
  const { outer } = field.scope;
  if (path.length === 0 && outer) return placeOf(outer);
  const within = outer && outer.path.length > 0 ? ` inside ${placeOf(outer).label}` : '';
  switch (place) {
    case 'headers':
      return {
        label: path.length > 1 ? `the cookie ${name}` : `the header ${name}`,
        place,
        entry: isToken(name) && name !== '*' ? name : String(field.path[0]),
      };
    case 'query':
      return { label: `the query parameter ${name}${within}`, place, entry: name };
    case 'form':
      return {
        label: path.filter((step) => typeof step === 'string').join('.') + within,
        place,
        entry: name,
      };
    case 'json': {
      const entry = loose ? pathAtAnyDepth(name) : pathForAllItems(path);
      return { label: entry.replace(/^\$\.*(?=.)/, '') + within, place, entry };
    }
  }
}

export function pathAtAnyDepth(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? `$..${name}` : `$..[${JSON.stringify(name)}]`;
}

export function optionFor(option: 'keep' | 'remove', { place, entry }: FieldPlace): string {
  return optionCode(option, { [place]: [entry] });
}

function isValueLike(name: string): boolean {
  return /webmocks0(?:mark|slot)|^\d+$/.test(name) || looksRandom(name);
}
