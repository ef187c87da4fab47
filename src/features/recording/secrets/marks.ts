/**
 * Why a value is replaced.
 * - `named`: the option `remove` names it.
 * - `shape`: the value shows it, wherever it stands.
 * - `sure`: its name shows it.
 * - `likely`: it stands inside something with a sure name, or under such a name in prose.
 * - `private`: it is a cookie, or a string of a secret document, which is as often a setting.
 * - `unsure`: it looks random, under a name that only sometimes means a secret.
 */
export type Certainty = 'named' | 'shape' | 'sure' | 'likely' | 'private' | 'unsure';

/** What a placeholder stands for. Its name is chosen when the file first needs it. */
export interface Secret {
  readonly value: string;
  /** Its name, but for a number that tells it from others. */
  readonly title: string;
  /** Whether the title is its name whatever other secrets have it. */
  readonly isUnnumbered: boolean;
  /** Set for a value that is looked for only as a whole word. */
  readonly isWord?: boolean;
}

export interface Mark {
  /** Nothing for a value that is kept. */
  readonly secret: Secret | undefined;
  readonly spellings: readonly string[];
  /** The byte text that stood there, perhaps with earlier marks. */
  readonly written: string;
}

const MARK = /webmocks0mark(\d+)x/g;

/**
 * Marks stand for values from the moment that those are found until the file is written. They are plain text in any
 * syntax, and hide a value from the steps that follow.
 */
export class Marks {
  readonly #marks: Mark[] = [];

  add(mark: Mark): string {
    return `webmocks0mark${this.#marks.push(mark) - 1}x`;
  }

  /** Maps each mark, and each text between them. */
  map(text: string, ofMark: (mark: Mark) => string, ofText: (text: string) => string = String): string {
    const pieces = text.split(MARK);
    for (const [i, piece] of pieces.entries()) {
      if (i % 2 === 0) pieces[i] = ofText(piece);
      else {
        const mark = this.#marks[Number(piece)];
        pieces[i] = mark ? ofMark(mark) : `webmocks0mark${piece}x`;
      }
    }
    return pieces.join('');
  }

  /** The text as it was. */
  unmark(text: string): string {
    if (!text.includes('webmocks0mark')) return text;
    return this.map(text, ({ written }) => this.unmark(written));
  }
}

/** With a space for each mark. */
export function withoutMarks(text: string): string {
  return text.replace(MARK, ' ');
}
