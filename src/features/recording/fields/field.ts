import type { Location } from '../../../core/matching/json/selector.js';
import type { JSONDocument } from '../../../http/request/json-body.js';
import type { EscapeFamily } from '../secrets/spellings.js';

/** The lists of the options `keep` and `remove`. */
export type Place = 'headers' | 'query' | 'form' | 'json';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A byte text that is being searched: a header, a body, or the value of a field in one of those. */
export interface Scope {
  readonly text: string;
  readonly outer?: Field;
  /** Set if the outer value is this text in base64, or otherwise cannot be edited in part. */
  readonly isOpaque?: boolean;
}

/** The members of an object, the fields of a form, or the attributes and children of an element. */
export type Members = Readonly<Record<string, unknown>>;

/** A string or a number in a message, with the names that it stands under. */
export interface Field {
  readonly scope: Scope;
  /** Which list of the options `keep` and `remove` can name it. */
  readonly place: Place;
  /** The names and indexes from the root of its document down to it. */
  readonly path: Location;
  /** Its name as it was written, where that is not the last of the path: `a[b]`, `w:Password`. */
  readonly fullName?: string;
  readonly value: string;
  readonly isNumber?: boolean;
  /** How its value is escaped in the scope's text. */
  readonly escapes?: EscapeFamily;
  /** For JSON that a parser has read. */
  readonly document?: JSONDocument;
  /** For a part of a multipart body: its bytes and their type. */
  readonly content?: { readonly text: string; readonly type: string | undefined };
  /** Set if no parser has read it. In `prose`, what looks like a name may be a word of a sentence or of code. */
  readonly loose?: 'data' | 'prose';
  /** The members of what the first `depth` steps of the path lead to. */
  membersAt?(depth: number): Members | undefined;
  /** Where the value stands in the scope's text. Nothing, if it cannot be edited there. */
  locate(): Span | undefined;
}

/** Is given each field of one text. */
export type Emit = (field: Field) => void;

/** The position of the last name in a path, or -1. */
export function nameIndex(path: Location): number {
  return path.findLastIndex((step) => typeof step === 'string');
}

export function nameOf({ path }: Field): string {
  return String(path[nameIndex(path)] ?? '');
}

/** The members beside a field, itself included. */
export function siblingsOf(field: Field): Members {
  return field.membersAt?.(nameIndex(field.path)) ?? {};
}
