import { isUnder } from '../../../core/matching/bracketed-names.js';
import type { Location, Selector } from '../../../core/matching/json/selector.js';
import { documentsOf, type JSONDocument, parseJSON, readJSON } from '../../../http/request/json-body.js';
import { contentOf } from '../../../http/request/text-body.js';
import type { Names, Settings } from '../options.js';
import type { Certainty, Place, Spot } from './spot.js';

/** What the options `keep` and `remove` say of the spots in one message. */
export class Overrides {
  readonly #keep: Chosen;
  readonly #remove: Chosen;

  constructor({ keep, remove }: Settings, body: string) {
    const documents = keep.json.length + remove.json.length > 0 ? documentsIn(body) : [];
    this.#keep = new Chosen(keep, documents);
    this.#remove = new Chosen(remove, documents);
  }

  watches(place: Place, key: string): boolean {
    return this.#keep.hasKey(place, key) || this.#remove.hasKey(place, key);
  }

  certaintyOf(spot: Spot): Certainty | undefined {
    if (this.#remove.has(spot)) return 'sure';
    return this.#keep.has(spot) ? 'kept' : spot.certainty;
  }
}

class Chosen {
  /** The values that the JSON paths select, by the key that each stands under. */
  readonly #selected = new Map<string, Set<string>>();
  readonly #names: Names;

  constructor(names: Names, documents: readonly JSONDocument[]) {
    this.#names = names;
    const select = (path: Selector, document: JSONDocument): void => {
      for (const { value, location } of path.select(document)) this.#note(value, location);
    };
    for (const document of documents) for (const path of names.json) select(path, document);
  }

  hasKey(place: Place, key: string): boolean {
    if (place === 'json') return this.#selected.has(key);
    if (place === 'headers') return this.#names.headers.includes(key.toLowerCase());
    return this.#names[place].some((name) => isUnder(key, name));
  }

  has({ place, key, value, type }: Spot): boolean {
    if (place !== 'json') return place !== undefined && this.hasKey(place, key);
    const values = this.#selected.get(key);
    return (
      values !== undefined && (values.has(value) || (type === 'number' && values.has(String(Number(value)))))
    );
  }

  #note(value: unknown, location: Location): void {
    if (typeof value === 'object' && value !== null) {
      for (const [key, item] of Object.entries(value))
        this.#note(item, Array.isArray(value) ? location : [key]);
      return;
    }
    const key = location.findLast((step) => typeof step === 'string');
    if (key !== undefined) this.#selected.set(key, (this.#selected.get(key) ?? new Set()).add(String(value)));
  }
}

/** The body, its lines, or the data of its events. */
function documentsIn(byteText: string): readonly JSONDocument[] {
  const bytes = Buffer.from(byteText, 'latin1');
  const json = readJSON(contentOf(bytes, undefined));
  if (json.cause === undefined) return documentsOf(json.value);
  const events = Array.from(bytes.toString().matchAll(/^data:(.*)$/gm), ([, data = '']) => parseJSON(data));
  return events.flatMap((event) => (event.cause === undefined ? event.value : []));
}
