import { readTextFile } from '../../../core/files/read-document.js';
import { isRecord, show } from '../../../platform/kinds.js';
import { canonicalJSON, copyJSON, parseJSON } from '../../../http/request/json-body.js';
import type { SourceFile } from './source-file.js';

/** The document is at fault, rather than a request or a stub. */
export class DocumentError extends Error {}

/** YAML's aliases let a few lines stand for billions of values. */
const MAX_VALUES = 1_000_000;

const exactRoots = new WeakMap<SourceFile, unknown>();

/** A value in a document, and where it stands. */
export class Place {
  readonly value: unknown;
  readonly file: SourceFile;
  readonly parent: Place | undefined;
  readonly key: string;

  constructor(value: unknown, file: SourceFile, parent?: Place, key = '') {
    this.value = value;
    this.file = file;
    this.parent = parent;
    this.key = key;
  }

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get(key: string): unknown {
    const { value } = this;
    return typeof value === 'object' && value !== null && Object.hasOwn(value, key)
      ? (value as Record<string, unknown>)[key]
      : undefined;
  }

  text(key: string): string | undefined {
    const value = this.get(key);
    return typeof value === 'string' ? value : undefined;
  }

  at(key: string): Place {
    return new Place(this.get(key), this.file, this, key);
  }

  /** The members of an object; none if nothing is here. */
  members(): Place[] {
    if (!this.exists) return [];
    if (!isRecord(this.value)) throw this.mustBe('an object');
    return Object.keys(this.value).map((key) => this.at(key));
  }

  /** The items of an array; none if nothing is here. */
  items(): Place[] {
    if (!this.exists) return [];
    if (!Array.isArray(this.value)) throw this.mustBe('an array');
    return this.value.map((_, i) => this.at(String(i)));
  }

  /** The value as data, such as an example: of a size that can be written out, and with its large integers exact. */
  data(): unknown {
    let isRounded = false;
    const values = [this.value];
    for (const value of values) {
      if (typeof value === 'number') isRounded ||= Math.abs(value) > Number.MAX_SAFE_INTEGER;
      if (typeof value === 'object' && value !== null)
        for (const item of Object.values(value)) values.push(item);
      if (values.length > MAX_VALUES)
        throw this.error('it has more than 1,000,000 values, or contains itself');
    }
    const exact = isRounded && this.file.rounded ? this.#exact() : undefined;
    // An overlay may have put something else here.
    const isTheSame =
      exact !== undefined && canonicalJSON(copyJSON(exact, Number)) === canonicalJSON(this.value);
    return isTheSame ? exact : this.value;
  }

  error(why: string): DocumentError {
    return new DocumentError(`${this.toString()}: ${why}.`);
  }

  mustBe(what: string): DocumentError {
    return this.error(`it must be ${what}, but it is ${show(this.value)}`);
  }

  toString(): string {
    if (!this.parent) return `${this.file.path === undefined ? '' : this.file.name}#`;
    return `${this.parent.toString()}/${this.key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
  }

  /** The exact parser is ten times as slow, and so runs only for a file in which it matters. */
  #exact(): unknown {
    const { file, parent, key } = this;
    if (parent) return (parent.#exact() as Record<string, unknown> | undefined)?.[key];
    if (!exactRoots.has(file)) {
      const parsed = parseJSON(readTextFile(file.path!));
      exactRoots.set(file, parsed.cause === undefined ? parsed.value.root : undefined);
    }
    return exactRoots.get(file);
  }
}
