import type { Span } from './field.js';

/** A text to put in the place of a span. */
export interface Edit extends Span {
  readonly text: string;
}

/** Of two edits that overlap, the earlier and then the longer is made. */
export function withEdits(text: string, edits: Edit[]): string {
  const pieces: string[] = [];
  let copied = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < copied) continue;
    pieces.push(text.slice(copied, edit.start), edit.text);
    copied = edit.end;
  }
  return pieces.join('') + text.slice(copied);
}
