import type { Origins } from '../../../core/matching/declare-pattern.js';

import { addTo, ignore } from '../../../platform/kinds.js';
import { RequestRecord } from '../../../http/request/request-record.js';
import type { StubHandle } from '../../../http/request/web-mock-request.js';
import type { Action } from '../../../core/stubs/stub-entry.js';
import { StubRegistry } from '../../../core/stubs/stub-registry.js';
import { DEPTH } from '../../../core/stubs/depth.js';
import type { Entry } from '../file/har.js';
import { type FieldPlace, optionFor } from '../note/places.js';
import { IGNORED, placeholder } from '../secrets/placeholders.js';
import { declareStubs, type Recorded, recordedRequests, type Recording } from './recorded-requests.js';

/** A request of the run that is being recorded, and the entry that holds its answer. */
export interface Asked {
  readonly request: RequestRecord;
  readonly entry: Entry;
  /** On one clock. Nothing for a request that was answered from the file. */
  readonly time?: { readonly began: number; readonly ended?: number };
}

/** For each new placeholder, where its value was taken for a secret. */
type Places = ReadonlyMap<string, FieldPlace>;

/** No client sets these to say what it wants. */
const INCIDENTAL = /^(?:content-type|cookie|referer|if-.*|priority|x-amz-(?:security-token|.*-id))$/i;

/** Puts the requests of a run to its new file, as a replay will. Throws unless each gets its own answer. */
export function tryRecording(
  recording: Recording,
  asked: readonly Asked[],
  origins: Origins,
  places: Places,
): void {
  const all = recordedRequests(recording, origins);
  const byEntry = new Map(all.map((recorded) => [recorded.entry, recorded]));
  const answerTo = dryReplay(all);
  const runningByPath = new Map<string, Asked[]>();
  for (const one of asked) {
    const own = byEntry.get(one.entry);
    if (!own) continue;
    const given = answerTo(one.request);
    if (!given) throw new Error(unansweredText(own, one.request, places));
    if (!hasSameAnswer(given.entry, own.entry))
      throw new Error(confusionText(own, given, one.request, 'would get the answer of', places));
    const running = (runningByPath.get(own.pattern.path.source) ?? []).filter((other) => overlap(other, one));
    runningByPath.set(own.pattern.path.source, running);
    const rival = running
      .map(({ entry }) => byEntry.get(entry))
      .find((other) => other && isRival(other, own, one.request));
    if (rival)
      throw new Error(
        confusionText(
          own,
          rival,
          one.request,
          'ran at the same time as, and in another order would get the answer of,',
          places,
        ),
      );
    addTo(runningByPath, own.pattern.path.source, one);
  }
}

function dryReplay(all: readonly Recorded[]): (request: RequestRecord) => Recorded | undefined {
  const stubs = new StubRegistry(
    () => ({}) as StubHandle,
    () => false,
  );
  const byAction = new Map<Action | undefined, Recorded>();
  const actionOf = (recorded: Recorded): Action => {
    const action = { name: '', instead: '', perform: ignore as () => undefined };
    byAction.set(action, recorded);
    return action;
  };
  declareStubs(all, stubs, { frames: [], repeats: true, actionOf });
  return (request) => byAction.get(stubs.select(copyOf(request), DEPTH.test, Infinity)?.step?.action);
}

/** Matching leaves its traces on a record, and this one is in the history. */
function copyOf({
  method,
  requestURI,
  httpVersion,
  headerLines,
  origin,
  body,
}: RequestRecord): RequestRecord {
  return Object.assign(new RequestRecord(method, requestURI, httpVersion, headerLines, origin), { body });
}

function overlap({ time: a }: Asked, { time: b }: Asked): boolean {
  return (
    a !== undefined && b !== undefined && a.began < (b.ended ?? Infinity) && b.began < (a.ended ?? Infinity)
  );
}

function hasSameAnswer(a: Entry, b: Entry): boolean {
  return (
    a === b ||
    (a.response.status === b.response.status && a.response.content?.text === b.response.content?.text)
  );
}

/** Requests that were the same to the upstream too may get each other's answers. Any others must not. */
function isRival(other: Recorded, own: Recorded, request: RequestRecord): boolean {
  if (hasSameAnswer(other.entry, own.entry) || other.depth > own.depth) return false;
  const differs = other.identity !== own.identity || differingHeaders(other.entry, own.entry).length > 0;
  return (
    differs && other.base.origin === own.base.origin && other.pattern.match(copyOf(request)) !== undefined
  );
}

function differingHeaders(a: Entry, b: Entry): string[] {
  const linesOf = ({ request }: Entry): string[] =>
    (request.headers ?? []).map(({ name, value }) => `${name.toLowerCase()}: ${value}`);
  const inA = linesOf(a);
  const inB = linesOf(b);
  const differing = [
    ...inA.filter((line) => !inB.includes(line)),
    ...inB.filter((line) => !inA.includes(line)),
  ];
  return [...new Set(differing.map((line) => line.slice(0, line.indexOf(':'))))].filter(
    (name) => !INCIDENTAL.test(name),
  );
}

function confusionText(
  own: Recorded,
  other: Recorded,
  request: RequestRecord,
  relation: string,
  places: Places,
): string {
  const headers = own.identity === other.identity ? differingHeaders(own.entry, other.entry) : [];
  const fix =
    headers.length > 0
      ? `set matchHeaders: ['${headers.join("', '")}'], and list any credential in them under secrets`
      : fixForValues([own, other], places);
  return `in a replay, ${numberOf(own)} (${targetOf(own, request)}) ${relation} ${numberOf(other)}. To tell them apart, ${fix}`;
}

function unansweredText(own: Recorded, request: RequestRecord, places: Places): string {
  return `in a replay, ${numberOf(own)} (${targetOf(own, request)}) would get no answer. To have it match, ${fixForValues([own], places)}`;
}

function fixForValues(both: readonly Recorded[], places: Places): string {
  const requests = both
    .map(({ entry }) => `${entry.request.url} ${entry.request.postData?.text ?? ''}`)
    .join();
  const names = [...new Set(requests.match(/(?<=\{\{)[\w-]+/g))].slice(0, 4);
  const shown = names.map((name) => placeholder(name)).join(' or ') || 'a placeholder';
  const [place] = names.flatMap((name) => places.get(name) ?? []);
  const keep = place ? `add ${optionFor('keep', place)}` : 'name it in the option keep';
  const values =
    names.flatMap((name) => (places.has(name) ? `${name}: value` : [])).join(', ') || 'NAME: value';
  const ofIgnored = names.includes(IGNORED) ? ', or take it out of ignore' : '';
  return `look at what stands as ${shown}. If it is no secret, ${keep}. If it is one, list it under secrets: { ${values} }${ofIgnored}`;
}

function numberOf({ name }: Recorded): string {
  return name.slice(name.lastIndexOf('entry '));
}

/** From the file, since the request itself may hold a secret. */
function targetOf({ pattern }: Recorded, { method }: RequestRecord): string {
  return `${method} ${pattern.path.source}`;
}
