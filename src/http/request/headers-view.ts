import type { RequestHeaders } from './web-mock-request.js';

type Line = [name: string, value: string];

/** Names and values in turn, as users see them. */
export class HeadersView implements RequestHeaders {
  readonly #lines: () => readonly string[];

  constructor(lines: () => readonly string[]) {
    this.#lines = lines;
  }

  get(name: string): string | null {
    const values = this.getAll(name);
    return values.length === 0 ? null : values.join(', ');
  }

  getAll(name: string): string[] {
    return valuesInLines(this.#lines(), name.toLowerCase());
  }

  has(name: string): boolean {
    return this.getAll(name).length > 0;
  }

  getSetCookie(): string[] {
    return this.getAll('set-cookie');
  }

  [Symbol.iterator](): IterableIterator<Line> {
    return this.entries();
  }

  entries(): IterableIterator<Line> {
    return pairsOf(this.#lines()).values();
  }

  keys(): IterableIterator<string> {
    return Array.from(this, ([name]) => name).values();
  }

  values(): IterableIterator<string> {
    return Array.from(this, ([, value]) => value).values();
  }

  forEach(callback: (value: string, name: string, headers: Headers) => void, thisArg?: unknown): void {
    for (const [name, value] of this) callback.call(thisArg, value, name, this);
  }

  append(): never {
    throw readOnly();
  }

  set(): never {
    throw readOnly();
  }

  delete(): never {
    throw readOnly();
  }

  toJSON(): [string, string][] {
    return [...this];
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}

function readOnly(): TypeError {
  return new TypeError("A request's headers are read-only. Copy them with new Headers(request.headers).");
}

/** The value of each header line with this lower-case name. */
export function valuesInLines(lines: readonly string[], name: string): string[] {
  const values: string[] = [];
  for (let i = 0; i < lines.length; i += 2) {
    const sent = lines[i]!;
    if (sent.length === name.length && sent.toLowerCase() === name) values.push(lines[i + 1]!);
  }
  return values;
}

/** Makes pairs of a list that has names and values in turn. */
export function pairsOf(lines: readonly string[]): [name: string, value: string][] {
  return lines.flatMap((name, i): [string, string][] => (i % 2 === 0 ? [[name, lines[i + 1]!]] : []));
}
