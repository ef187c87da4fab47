import type { RequestHeaders } from './web-mock-request.js';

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

  *[Symbol.iterator](): Iterator<[string, string]> {
    yield* pairsOf(this.#lines());
  }

  toJSON(): [string, string][] {
    return [...this];
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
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

/** From names and values in turn. */
export function pairsOf(lines: readonly string[]): [name: string, value: string][] {
  return lines.flatMap((name, i): [string, string][] => (i % 2 === 0 ? [[name, lines[i + 1]!]] : []));
}
