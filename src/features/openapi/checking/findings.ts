import { DocumentError, type Place } from '../reading/place.js';
import { MAX_VIOLATIONS, type Violation } from './violations.js';

const TOO_DEEP =
  "the value nests too deeply for Node's stack, which limits a check to some hundreds of levels";

export interface Breach {
  /** The label of its line in a report. */
  readonly kind: string;
  readonly text: string;
  readonly place?: Place;
}

/** How one request or one response fared. */
export class Findings {
  readonly breaches: Breach[] = [];
  /** What could not be checked, and why. */
  readonly unchecked: Breach[] = [];
  /** The kinds that were looked at. */
  readonly kinds = new Set<string>();
  readonly exact: boolean;

  constructor(exact: boolean) {
    this.exact = exact;
  }

  get isClean(): boolean {
    return this.breaches.length + this.unchecked.length === 0;
  }

  /** Keeps the first few breaches of each kind, since a body may have one in every line. */
  add(kind: string, text: string, place: Place): void {
    const ofKind = this.breaches.filter((it) => it.kind === kind);
    if (ofKind.length < MAX_VIOLATIONS && !ofKind.some((it) => it.text === text))
      this.breaches.push({ kind, text, place });
  }

  addViolations(kind: string, violations: readonly Violation[]): void {
    this.kinds.add(kind);
    for (const { at, text, rule, place } of violations)
      this.add(kind, `${at && `${at}: `}${text} (${rule})`, place);
  }

  /** Runs one check, so that a fault of the document's fails it without hiding the others. */
  attempt<T>(kind: string, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      const tooDeep = (error as Error).name === 'RangeError';
      if (!(error instanceof DocumentError) && !tooDeep) throw error;
      this.unchecked.push({
        kind,
        text: tooDeep ? TOO_DEEP : (error as Error).message,
      });
      return undefined;
    }
  }
}
