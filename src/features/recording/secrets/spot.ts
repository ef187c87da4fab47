/**
 * How far a place says that its value is a secret.
 * - `shape`: the value shows it, wherever it stands.
 * - `sure`: the name shows it. The value is looked for elsewhere if it is distinctive.
 * - `private`: as `sure`, but it is as often a setting, and is looked for elsewhere only if it looks random.
 * - `unsure`: it is one only if it looks random.
 * - `kept`: the user says that it is none.
 */
export type Certainty = 'shape' | 'sure' | 'private' | 'unsure' | 'kept';

/** The kinds of places that the options `keep` and `remove` name. */
export type Place = 'headers' | 'query' | 'form' | 'json';

/** A value that may be a secret. */
export interface Spot {
  readonly place?: Place;
  /** The name that it stands under. */
  readonly key: string;
  /** What to call it, if not by its key. */
  readonly name?: string;
  readonly certainty: Certainty | undefined;
  readonly value: string;
  /** The value as byte text, with its escapes. */
  readonly written: string;
  /** What a client will read it as, if not as text. It becomes the spelling of its placeholder. */
  readonly type?: 'number' | 'binary';
}

/** Is shown the spots of a text. All texts here are byte text, and are edited in place so that the rest stays as it is. */
export interface Visitor {
  /** Whether it wants the values under a key that says nothing of a secret. */
  watches(place: Place, key: string): boolean;
  /** Gives what to write in the place of the value. */
  visit(spot: Spot): string;
}
