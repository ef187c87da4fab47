import { byteOrderMark } from '../../../http/request/charset.js';
import { toByteText } from '../../../http/request/percent-encoding.js';
import { contentOf, readText } from '../../../http/request/text-body.js';
import type { Field } from '../fields/field.js';
import { editPayloads } from '../fields/frames.js';
import { fieldsOfHeader } from '../fields/header-fields.js';
import { searchBody, searchField, searchTarget, type Visitor } from '../fields/search.js';
import type { Note } from '../note/note.js';
import { optionFor, placeOf } from '../note/places.js';
import { hasSlot, namesOfSlots, showSlots, slotFor } from '../replay/slots.js';
import { unpackedIn } from '../secrets/hiding-places.js';
import type { Judge, Verdict } from '../secrets/judge.js';
import type { Secret } from '../secrets/marks.js';
import { BASE_URL, fill, placeholder, UPSTREAM } from '../secrets/placeholders.js';
import { looksLikeKey } from '../secrets/randomness.js';
import type { SecretList } from '../secrets/secret-list.js';
import type { Entry, HarBody, NameValue } from './har.js';

/**
 * Reads the entries of a file as they will be written. It throws at a value that must not be there, and tells the
 * note where a guess has led and what looks like a credential.
 */
export class ReadBack {
  /** The placeholders whose places the note lists. */
  readonly #placed = new Set<string>();
  readonly #judge: Judge;
  readonly #secrets: SecretList;
  readonly #byName: ReadonlyMap<string, Secret>;
  readonly #note: Note;

  constructor(judge: Judge, secrets: SecretList, byName: ReadonlyMap<string, Secret>, note: Note) {
    this.#judge = judge;
    this.#secrets = secrets;
    this.#byName = byName;
    this.#note = note;
  }

  /** `hasPlainBody` says that the first reading of the response's body found only data. */
  readNew(whole: Entry, hasPlainBody: boolean): void {
    const entry = hasPlainBody && isLargeAndUnchanged(whole) ? withoutContent(whole) : whole;
    /** For each field, the doubtful placeholders that stand in it, and in no field inside it. */
    const doubts = new Map<Field, Set<string>>();
    searchEntry(entry, (isResponse) => ({
      wants: (name) => this.#judge.wants(name),
      visit: (field) => this.#visit(field, isResponse, doubts),
    }));
    for (const [field, names] of doubts) if (names.size > 0) this.#note.replaced(placeOf(field));
    const segments = opened(entry.request.url, entry)
      .replace(/^\w+:\/\/[^/]*|\?.*/g, '')
      .split('/');
    const stray = segments.findIndex(
      (segment, i) => isStrayKey(segment) && !namesACollection(segments[i - 1]),
    );
    const before = segments.slice(0, stray).map((segment) => (isStrayKey(segment) ? '*' : segment));
    if (stray >= 0) this.#note.stayedInPath(showSlots([...before, '*'].join('/')));
  }

  /** An entry of the old file answers only to the option `remove`, since another tool may have written it. */
  readKept(entry: Entry, number: number): void {
    const visit = (field: Field): boolean => {
      const verdict = this.#judge.verdictOn(field, true);
      if (verdict.is !== 'secret' || verdict.certainty !== 'named' || !holdsValue(field))
        return verdict.is === 'kept';
      throw new Error(
        `its entry ${number} holds ${placeOf(field).label}, which remove names. Record it anew, with record: 'all'`,
      );
    };
    searchEntry(entry, () => ({ wants: (name) => this.#judge.wants(name), visit }));
  }

  /** To be called after the last entry. `listed` are the secrets whose places the note has from elsewhere. */
  noteUnplaced(listed: ReadonlySet<Secret>): void {
    for (const [name, secret] of this.#byName) {
      if (this.#secrets.isGuess(secret) && !this.#placed.has(name) && !listed.has(secret))
        this.#note.replacedInText(placeholder(name));
    }
  }

  #visit(field: Field, isResponse: boolean, doubts: Map<Field, Set<string>>): boolean {
    const verdict = this.#judge.verdictOn(field, isResponse);
    if (verdict.is === 'kept') return true;
    const isCertain =
      verdict.is === 'secret' && (verdict.certainty === 'named' || verdict.certainty === 'sure');
    if (isCertain && holdsValue(field)) throw survivalOf(field, verdict.certainty === 'named');
    if (hasSlot(field.value)) return this.#noteDoubts(field, verdict, doubts);
    const isSuspect = verdict.is !== 'data' || this.#secrets.isCommonSecret(field.value);
    if (isSuspect && field.path.length > 0 && holdsValue(field)) this.#note.stayed(placeOf(field));
    return false;
  }

  /** For a field with placeholders. Gives true if it is settled as a whole. */
  #noteDoubts(field: Field, verdict: Verdict, doubts: Map<Field, Set<string>>): boolean {
    const names = namesOfSlots(field.value);
    for (const name of names) if (field.scope.outer) doubts.get(field.scope.outer)?.delete(name);
    // The note has the guesses under a secret's name already.
    if (verdict.is === 'secret' && verdict.certainty !== 'unsure') return true;
    const doubtful = field.path.length > 0 ? names.filter((name) => this.#isDoubtful(name)) : [];
    if (doubtful.length > 0) doubts.set(field, new Set(doubtful));
    for (const name of doubtful) this.#placed.add(name);
    return false;
  }

  /** Whether it may be wrong that this placeholder stands where no name called for it. A word may stand there by chance. */
  #isDoubtful(name: string): boolean {
    const secret = this.#byName.get(name);
    return secret !== undefined && (this.#secrets.isGuess(secret) || secret.isWord === true);
  }
}

/** A second reading of such a body takes long, and would be of the same text. */
function isLargeAndUnchanged({ response: { content } }: Entry): boolean {
  const text = content?.text ?? '';
  return text.length > 1_000_000 && !content?.encoding && !/\{\{(?!WEBMOCKS_)\w/.test(text);
}

function withoutContent(entry: Entry): Entry {
  return { ...entry, response: { ...entry.response, content: undefined } };
}

function holdsValue({ value }: Field): boolean {
  return value.trim() !== '' && !hasSlot(value) && value !== OWN_URL;
}

function isStrayKey(segment: string): boolean {
  return !hasSlot(segment) && looksLikeKey(segment);
}

/** What follows `/files/` is an id, and what follows `/tokens/` may not be. */
function namesACollection(segment = ''): boolean {
  return /[a-z]s$/.test(segment) && !/token|key|secret|session|hook/i.test(segment);
}

function survivalOf(field: Field, isNamed: boolean): Error {
  const place = placeOf(field);
  const otherwise = isNamed ? 'take it out of remove' : `add ${optionFor('keep', place)}`;
  return new Error(
    `the value of ${place.label} would survive, in an encoding in which it cannot be replaced. Declare a stub for that ` +
      `request or, if it is no secret, ${otherwise}`,
  );
}

const OWN_URL = 'http://localhost';

/** With a slot for each placeholder, so that the text parses as it did. */
function opened(text: string, { _webmocks: notes }: Entry): string {
  const names = new Set(notes?.placeholders);
  return fill(
    text,
    (name) => names.has(name),
    (name) => (name === UPSTREAM || name === BASE_URL ? OWN_URL : slotFor(name)),
  );
}

function searchEntry(entry: Entry, visitorFor: (isResponse: boolean) => Visitor): void {
  const { request, response, _webmocks: notes = {} } = entry;
  const ofRequest = visitorFor(false);
  const ofResponse = visitorFor(true);
  searchTarget(opened(request.url, entry), ofRequest);
  searchHeaders(request.headers, entry, ofRequest);
  searchStoredBody(request.postData ?? {}, entry, ofRequest);
  searchHeaders(response.headers, entry, ofResponse);
  searchStoredBody(response.content ?? {}, entry, ofResponse);
  searchHeaders(notes.trailers, entry, ofResponse);
  for (const { claims } of Object.values(notes.tokens ?? {}))
    searchStoredBody({ text: claims }, entry, ofResponse);
}

function searchHeaders(headers: readonly NameValue[] | undefined, entry: Entry, visitor: Visitor): void {
  for (const { name, value } of headers ?? [])
    for (const field of fieldsOfHeader(name, opened(String(value), entry))) searchField(field, visitor);
}

function searchStoredBody(
  { text, mimeType, encoding, _encoding }: HarBody,
  entry: Entry,
  visitor: Visitor,
): void {
  if (!text) return;
  const bytes = (encoding ?? _encoding) === 'base64' ? Buffer.from(text, 'base64') : undefined;
  editPayloads(bytes?.toString('latin1') ?? toByteText(text), mimeType, (payload) => {
    searchBody(opened(payload, entry), mimeType, visitor);
    return '';
  });
  // Only what a parser reads counts there. An archive of source code is full of the word "password".
  for (const packed of bytes ? documentsPackedIn(bytes) : [])
    searchBody(packed, undefined, { ...visitor, wants: () => false });
}

/** The texts that a client can get from these bytes, and in which nothing can be replaced: UTF-16, and archives. */
function documentsPackedIn(bytes: Buffer): string[] {
  const wide = byteOrderMark(bytes) ? readText(contentOf(bytes, undefined)) : undefined;
  if (wide && wide.cause === undefined) return [toByteText(wide.value)];
  const unpacked = Array.from(unpackedIn(bytes.toString('latin1')), ({ text }) => text);
  return unpacked.filter((text) => /^\s*[[{<]|^[\w.%[\]-]+=\S*$/.test(text));
}
