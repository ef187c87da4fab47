import { messageOf } from '../../platform/kinds.js';
import { builtin, rethrowLoadFailure } from '../../platform/load.js';
import { percentDecode, toByteText } from '../../request/percent-encoding.js';
import { Place } from './place.js';
import { isCurrent, readSource, type SourceFile } from './source-file.js';

const MAX_CHAIN = 1000;
const REMOTE = /^(?!file:)[a-z][a-z\d+.-]+:|^\/\//i;
/** Keywords that hold data, in which `$ref` is a key like any other. */
const DATA = /^(?:example|value|dataValue|default|enum|const|x-.*)$/;
/** Keywords that hold names of the author's choice, which may be those above. */
const NAMES = /^(?:properties|responses|schemas|definitions|\$defs|parameters|headers|examples)$/;

/** Follows the `$ref`s of one document, through its local files. */
export class References {
  readonly #files = new Map<string | undefined, SourceFile>();

  constructor(main: SourceFile) {
    this.#files.set(main.path, main);
  }

  get areCurrent(): boolean {
    return [...this.#files.values()].every(isCurrent);
  }

  /** What a place stands for: itself, or the end of its chain of `$ref`s, or where in that chain `stop` holds. */
  follow(start: Place, stop?: (place: Place) => boolean): Place {
    let place = start;
    for (let steps = 0; place.text('$ref') !== undefined && !stop?.(place); steps++) {
      if (steps === MAX_CHAIN)
        throw start.error('its $ref leads in a circle, or through more than 1,000 others');
      place = this.target(place);
    }
    return place;
  }

  /** Where one reference points. */
  target(from: Place): Place {
    const ref = from.text('$ref')!;
    const [, address = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(ref)!;
    const base = this.#base(from, address, ref);
    const pointer = percentDecode(toByteText(fragment));
    const found =
      pointer === '' || pointer.startsWith('/')
        ? pointer
            .split('/')
            .slice(1)
            .reduce((place, key) => place.at(key.replaceAll('~1', '/').replaceAll('~0', '~')), base)
        : find(base, (place) => place.get('$anchor') === pointer);
    if (!found?.exists) throw from.error(`the $ref '${ref}' points at nothing`);
    return found;
  }

  refuseRemote(root: Place): void {
    if (!root.file.mayHaveRemoteRef) return;
    find(root, (place) => {
      const ref = place.text('$ref');
      if (ref !== undefined && REMOTE.test(ref)) this.#base(place, ref.split('#')[0]!, ref);
      return false;
    });
  }

  /** The path of a local file that a place names. */
  pathOf(from: Place, address: string): string {
    if (REMOTE.test(address)) {
      throw from.error(
        `'${address}' is remote, and nothing is ever fetched. Save it beside the document, and refer to that file`,
      );
    }
    const { fileURLToPath, pathToFileURL, URL } = builtin('node:url');
    return fileURLToPath(new URL(address, pathToFileURL(from.file.path ?? 'document')));
  }

  #base(from: Place, address: string, ref: string): Place {
    const root = new Place(from.file.root, from.file);
    if (address === '') return root;
    const named = REMOTE.test(address) ? find(root, (place) => place.get('$id') === address) : undefined;
    if (named) return named;
    const path = this.pathOf(from, address);
    try {
      if (!this.#files.has(path)) this.#files.set(path, readSource(path));
    } catch (error) {
      rethrowLoadFailure(error);
      throw from.error(`the $ref '${ref}' cannot be followed: ${messageOf(error).replace(/\.$/, '')}`);
    }
    const file = this.#files.get(path)!;
    return new Place(file.root, file);
  }
}

/** The first object for which `test` holds, outside data. Each is seen once, however many aliases it has. */
function find(root: Place, test: (place: Place) => boolean): Place | undefined {
  const seen = new Set([root.value]);
  const places = [root];
  for (const place of places) {
    if (test(place)) return place;
    for (const [key, value] of Object.entries(place.value ?? {})) {
      if (typeof value !== 'object' || value === null || seen.has(value)) continue;
      const isData = DATA.test(key) || (key === 'examples' && Array.isArray(value));
      if (NAMES.test(place.key) ? place.key === 'examples' && key.includes('/') : isData) continue;
      seen.add(value);
      places.push(place.at(key));
    }
  }
  return undefined;
}
