import { messageOf } from '../../../platform/kinds.js';
import { builtin, rethrowLoadFailure } from '../../../platform/load.js';
import { percentDecode, toByteText } from '../../../http/request/percent-encoding.js';
import { Place } from './place.js';
import { namedSchemasIn, objectsIn, resolveFrom, resourceOf } from './resources.js';
import { fileForURI } from './self-named-files.js';
import { isCurrent, readSource, type SourceFile } from './source-file.js';

const MAX_CHAIN = 1000;
const REMOTE = /^(?!file:)[a-z][a-z\d+.-]+:|^\/\//i;

/** Follows the `$ref`s of one document, through its local files. */
export class References {
  readonly #files = new Map<string | undefined, SourceFile>();

  readonly #named = new Map<SourceFile, Map<string, Place>>();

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
    // Many documents have an `$id`, and beneath it a `$ref` that starts at their own top all the same.
    const found = [base, topOf(base)].map((it) => this.#within(it, pointer)).find((it) => it?.exists);
    if (!found) throw from.error(`the $ref '${ref}' points at nothing`);
    return found;
  }

  refuseRemote(root: Place): void {
    if (!root.file.mayHaveRemoteRef) return;
    for (const place of objectsIn(root)) {
      const ref = place.text('$ref');
      if (ref !== undefined && REMOTE.test(ref)) this.#base(place, ref.replace(/#.*/s, ''), ref);
    }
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
    if (address === '') return resourceOf(from);
    const uri = resolveFrom(from, address);
    const named = this.#withId(uri ?? '');
    if (named) return named;
    const path = (uri === undefined ? undefined : fileForURI(uri, from.file)) ?? this.pathOf(from, address);
    try {
      if (!this.#files.has(path)) this.#files.set(path, readSource(path));
    } catch (error) {
      rethrowLoadFailure(error);
      throw from.error(`the $ref '${ref}' cannot be followed: ${messageOf(error).replace(/\.$/, '')}`);
    }
    const file = this.#files.get(path)!;
    return new Place(file.root, file);
  }

  #within(base: Place, fragment: string): Place | undefined {
    if (fragment !== '' && !fragment.startsWith('/'))
      return this.#namedIn(base.file).get(`${resolveFrom(base, '')}#${fragment}`);
    const keys = fragment.split('/').slice(1);
    return keys.reduce((place, key) => place.at(key.replaceAll('~1', '/').replaceAll('~0', '~')), base);
  }

  #withId(uri: string): Place | undefined {
    const files = [...this.#files.values()].filter(({ mayHaveId }) => mayHaveId);
    return files.map((file) => this.#namedIn(file).get(uri)).find(Boolean);
  }

  #namedIn(file: SourceFile): Map<string, Place> {
    const named = this.#named.get(file) ?? namedSchemasIn(new Place(file.root, file));
    this.#named.set(file, named);
    return named;
  }
}

function topOf({ file }: Place): Place {
  return new Place(file.root, file);
}
