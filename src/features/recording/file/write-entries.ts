import { messageOf } from '../../../platform/kinds.js';
import { rethrowLoadFailure } from '../../../platform/load.js';
import { percentDecode, toByteText } from '../../../http/request/percent-encoding.js';
import { Note } from '../note/note.js';
import { type FieldPlace, pathAtAnyDepth } from '../note/places.js';
import { readJSONPath, type Settings } from '../options.js';
import type { Observed } from '../recorded-exchange.js';
import { unpackedIn } from '../secrets/hiding-places.js';
import { Judge } from '../secrets/judge.js';
import { Marks, withoutMarks } from '../secrets/marks.js';
import { Overrides } from '../secrets/overrides.js';
import { fill } from '../secrets/placeholders.js';
import { Redactor } from '../secrets/redactor.js';
import { SecretFinder } from '../secrets/secret-finder.js';
import { SecretList } from '../secrets/secret-list.js';
import { TextMarker } from '../secrets/text-marker.js';
import { TELLING_HEADERS } from '../volatile.js';
import { EntryWriter } from './entry-writer.js';
import type { Entry } from './har.js';
import { type MarkedExchange, Marker } from './marked-exchange.js';
import { ReadBack } from './read-back.js';

export interface Written {
  /** In the order of the file. */
  readonly entries: ReadonlyMap<Observed, Entry>;
  /** What each new placeholder stands for. */
  readonly values: ReadonlyMap<string, string>;
  /** For each new placeholder, the place in which its value was first taken for a secret. */
  readonly places: ReadonlyMap<string, FieldPlace>;
  readonly note: Note;
}

/** The HAR entries for what was heard, free of secrets. Throws if one would survive, also in an entry that is kept. */
export function writeEntries(
  exchanges: readonly Observed[],
  kept: readonly Entry[],
  settings: Settings,
  ownOrigin: string | undefined,
): Written {
  const first = writeOnce(exchanges, kept, settings, ownOrigin);
  // A bare name that selects nothing at the top of any body was meant for the fields of that name further down.
  const missed = first.overrides.remove.unused().json.filter((path) => /^[\w-]+$/.test(path));
  const deeper = missed.map(pathAtAnyDepth);
  const remove = { ...settings.remove, json: [...settings.remove.json, ...deeper.map(readJSONPath)] };
  const { overrides, ...written } =
    missed.length > 0 ? writeOnce(exchanges, kept, { ...settings, remove }, ownOrigin) : first;

  const unused = overrides.remove.unused();
  const widened = missed.filter((name) => !unused.json.includes(pathAtAnyDepth(name)));
  for (const name of widened)
    written.note.selectedNothing(
      'remove',
      { json: [name] },
      `, so ${pathAtAnyDepth(name)} was removed in its place`,
    );
  const json = unused.json.filter((path) => !deeper.includes(path) && !widened.includes(path));
  written.note.selectedNothing('remove', { ...unused, json });
  written.note.selectedNothing('keep', overrides.keep.unused());
  return written;
}

function writeOnce(
  exchanges: readonly Observed[],
  kept: readonly Entry[],
  settings: Settings,
  ownOrigin: string | undefined,
): Written & { overrides: Overrides } {
  const marks = new Marks();
  const secrets = new SecretList(settings.secrets, ownOrigin, marks);
  refuseListedIn(kept, secrets);
  const overrides = new Overrides(settings.keep, settings.remove);
  const paths = [...new Set(exchanges.map(({ request }) => percentDecode(request.path)))].join('\n');
  const judge = new Judge({
    overrides,
    original: (value) => marks.unmark(value),
    isKnown: (value) => secrets.isKnown(value),
    paths,
  });
  const texts = new TextMarker(judge, secrets, marks);
  const marker = new Marker(texts, secrets, marks, settings);
  const marked = exchanges.map((observed) => naming(observed, () => marker.mark(observed)));
  for (const value of judge.identifiers) secrets.confine(value);

  const taken = new Set(kept.flatMap((entry) => entry._webmocks?.placeholders ?? []));
  const redactor = new Redactor(secrets, marks, taken);
  const note = new Note();
  const writer = new EntryWriter(redactor, marker, settings.keep, note);
  const entries = new Map<Observed, Entry>();
  for (const exchange of inStableOrder(marked, redactor))
    entries.set(
      exchange.observed,
      naming(exchange.observed, () => writer.write(exchange)),
    );

  const guesses = secrets.guesses();
  for (const { place } of guesses) note.replaced(place);
  const readBack = new ReadBack(judge, secrets, redactor.byName, note);
  const plain = new Set(marked.filter(({ hasPlainBody }) => hasPlainBody).map(({ observed }) => observed));
  for (const [observed, entry] of entries)
    naming(observed, () => readBack.readNew(entry, plain.has(observed)));
  if (!overrides.isEmpty) kept.forEach((entry, i) => readBack.readKept(entry, i + 1));
  readBack.noteUnplaced(new Set(guesses.map(({ secret }) => secret)));

  const values = new Map([...redactor.byName].map(([name, { value }]) => [name, value]));
  const places = new Map(
    [...redactor.byName].flatMap(([name, secret]) => {
      const place = secrets.places.get(secret);
      return place ? [[name, place] as const] : [];
    }),
  );
  return { entries, values, places, note, overrides };
}

/** Requests that ran side by side come in no fixed order, so they are sorted, by what the file will hold of them. */
function inStableOrder(exchanges: readonly MarkedExchange[], redactor: Redactor): MarkedExchange[] {
  const keyOf = ({ observed, origin, basePath, target, request }: MarkedExchange): string => {
    const telling = TELLING_HEADERS.flatMap((name) => observed.request.headerValues(name));
    const parts = [observed.request.method, origin + basePath + target, request.body, ...telling];
    return withoutMarks(redactor.markRest(parts.join('\n')));
  };
  return exchanges
    .map((exchange) => ({ exchange, wave: exchange.observed.wave, key: keyOf(exchange) }))
    .sort((a, b) => a.wave - b.wave || Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ exchange }) => exchange);
}

function refuseListedIn(kept: readonly Entry[], { listed, titles }: SecretList): void {
  const finder = new SecretFinder(listed);
  if (finder.isEmpty) return;
  for (const [i, entry] of kept.entries()) {
    const bodies = [entry.request.postData, entry.response.content].filter(
      (it) => (it?.encoding ?? it?._encoding) === 'base64',
    );
    const stored = [
      toByteText(JSON.stringify(entry)),
      ...bodies.map((it) => Buffer.from(it?.text ?? '', 'base64').toString('latin1')),
    ];
    const texts = stored.map((text) =>
      fill(
        text,
        (name) => titles.has(name),
        () => ' ',
      ),
    );
    const unpacked = texts.flatMap((text) => Array.from(unpackedIn(text), (place) => place.text));
    const [survivor] = [...texts, ...unpacked].flatMap((text) => finder.find(text));
    if (survivor)
      throw new Error(
        `its entry ${i + 1} holds the secret ${survivor.secret.title}. Record it anew, with record: 'all'`,
      );
  }
}

function naming<T>({ request }: Observed, run: () => T): T {
  try {
    return run();
  } catch (error) {
    rethrowLoadFailure(error);
    throw new Error(`in request #${request.number}, ${messageOf(error)}`, { cause: error });
  }
}
