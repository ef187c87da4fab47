import { escapeControls } from '../../../core/reporting/text.js';
import { shortPath } from '../../../platform/file-path.js';
import { optionCode } from '../option-code.js';
import { type FieldPlace, optionFor } from './places.js';

/** Every guess is listed, but of the values that stayed only so many. */
const MAX_STAYED = 12;

/** What the user should check in a file that was written. It never holds a value. */
export class Note {
  readonly #replaced = new Set<string>();
  readonly #stayed = new Set<string>();
  readonly #unused: string[] = [];

  replaced(place: FieldPlace): void {
    this.#replaced.add(`${place.label}  →  ${optionFor('keep', place)}`);
  }

  /** For a guess that stands under no name. */
  replacedInText(placeholder: string): void {
    this.#replaced.add(
      `what stands as ${placeholder}, in a path, a key or a text  →  secrets, to give it back in a replay`,
    );
  }

  stayed(place: FieldPlace): void {
    this.#stayed.add(`${place.label}  →  ${optionFor('remove', place)}`);
  }

  stayedInPath(template: string): void {
    this.#stayed.add(`the path ${template}  →  secrets: { NAME: value }`);
  }

  selectedNothing(option: string, lists: Readonly<Record<string, readonly string[]>>, outcome = ''): void {
    for (const [place, entries] of Object.entries(lists))
      for (const entry of entries) this.#unused.push(optionCode(option, { [place]: [entry] }) + outcome);
  }

  /** `''` if there is nothing to say. */
  textFor(file: string): string {
    const stayed = [...this.#stayed];
    const more = stayed.length > MAX_STAYED ? [`… and ${stayed.length - MAX_STAYED} more`] : [];
    const lines = [
      ...section('Replaced on a guess. If one is no secret, keep it:', [...this.#replaced]),
      ...section('Looks like a credential, and stayed. If it is one, remove it:', [
        ...stayed.slice(0, MAX_STAYED),
        ...more,
      ]),
      ...section('Selected nothing:', this.#unused),
    ];
    if (lines.length === 0) return '';
    return `${[`webmocks wrote ${shortPath(file)}.`, ...lines].map(escapeControls).join('\n')}\n`;
  }
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`  ${heading}`, ...lines.map((line) => `    ${line}`)];
}
