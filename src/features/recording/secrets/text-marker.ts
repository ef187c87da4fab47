import { type Edit, withEdits } from '../fields/edits.js';
import { type Field, nameOf } from '../fields/field.js';
import { isInOpaque, quoteAt, spanOf, type Visitor } from '../fields/search.js';
import { placeOf } from '../note/places.js';
import type { Judge, Verdict } from './judge.js';
import { type Marks, withoutMarks } from './marks.js';
import type { SecretList } from './secret-list.js';
import { replaceShapes } from './shapes.js';

/** Puts a mark in the place of each secret that a text gives away, and of each value that is to be kept. */
export class TextMarker {
  /** How many fields so far were anything but plain data. */
  remarkable = 0;
  readonly #judge: Judge;
  readonly #secrets: SecretList;
  readonly #marks: Marks;

  constructor(judge: Judge, secrets: SecretList, marks: Marks) {
    this.#judge = judge;
    this.#secrets = secrets;
    this.#marks = marks;
  }

  /** `search` shows a visitor the fields of this text. No byte outside the marks changes. */
  mark(text: string, isResponse: boolean, search: (visitor: Visitor) => void): string {
    const edits: Edit[] = [];
    search({
      wants: (name) => this.#judge.wants(name),
      visit: (field) => {
        const verdict = this.#judge.verdictOn(field, isResponse);
        if (verdict.is !== 'data') this.remarkable++;
        for (const key of verdict.is === 'kept' ? [] : this.#judge.secretKeysOf(field))
          this.#secrets.add({ ...key, written: key.value, certainty: 'unsure', isGuess: true });
        const isSettled = verdict.is === 'secret' || verdict.is === 'kept';
        if (isSettled) edits.push(...this.#editFor(field, verdict, text));
        else if (field.escapes === 'form') this.#noteShapesIn(field.value);
        return isSettled;
      },
    });
    return replaceShapes(withEdits(text, edits), (shaped) =>
      isOnlyMarks(shaped.written) ? shaped.written : this.#secrets.add(shaped),
    );
  }

  #editFor(field: Field, verdict: Verdict, text: string): Edit[] {
    const span = isOnlyMarks(field.value) ? undefined : spanOf(field);
    if (!span) return [];
    const written = text.slice(span.start, span.end);
    if (verdict.is !== 'secret')
      return [{ ...span, text: this.#marks.add({ secret: undefined, spellings: [], written }) }];
    const type = typeOf(field);
    const mark = this.#secrets.add({ ...verdict, value: field.value, written, type, place: placeOf(field) });
    const quote = type === 'number' ? quoteAt(field) : '';
    return [{ ...span, text: quote + mark + quote }];
  }

  /** Percent-encoding hides a shape. Once the secret is known, it is found in that spelling too. */
  #noteShapesIn(value: string): void {
    if (!/[\s@/]/.test(value)) return;
    replaceShapes(value, (shaped) => (isOnlyMarks(shaped.written) ? '' : this.#secrets.add(shaped)));
  }
}

function typeOf(field: Field): 'number' | 'binary' | undefined {
  if (isInOpaque(field)) return 'binary';
  if (field.isNumber) return 'number';
  return field.place === 'json' && /^BS?$|binary$/i.test(nameOf(field)) ? 'binary' : undefined;
}

function isOnlyMarks(text: string): boolean {
  return withoutMarks(text).trim() === '';
}
