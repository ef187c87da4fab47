/** What a placeholder stands for. Its name is chosen when the file first needs it. */
export interface Secret {
  readonly value: string;
  /** Its name, but for a number that tells it from others. */
  readonly title: string;
  /** Whether the title is its name whatever other secrets have it. */
  readonly isUnnumbered: boolean;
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
    return this.map(text, ({ written }) => this.unmark(written));
  }
}

/** With a space for each mark. */
export function withoutMarks(text: string): string {
  return text.replace(MARK, ' ');
}
