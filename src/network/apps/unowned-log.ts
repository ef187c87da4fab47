import type { UnownedCalls } from '../../core/history/history.js';
import { describeCall } from '../../core/reporting/describe.js';
import { grouped } from '../../core/reporting/text.js';
import { RequestRecord } from '../../http/request/request-record.js';
import { builtin } from '../../platform/load.js';
import type { RunFolder } from './run-folder.js';

/** A line of the log: a call and what became of it, or a connection that was refused. */
type Entry = { readonly call: Call; readonly fate: string } | { readonly problem: string };

type Call = Pick<
  RequestRecord,
  'method' | 'requestURI' | 'httpVersion' | 'headerLines' | 'origin' | 'bodyFault'
> & {
  /** In base64. */
  readonly body: string;
};

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_LISTED = 8;

export const UNOWNED_HEADLINE = 'While this test ran, the app made calls that no running test owns:';
const ADVICE =
  'Any of them may be for this test. With appEnv({ serial: true }) and one worker, every call belongs to the test that is running.';

/** Adds a call to the run's log. An app does so before the call is answered, so a test that has its result can read of it. */
export function logUnownedCall(folder: RunFolder, request: RequestRecord, fate: string): void {
  const { method, requestURI, httpVersion, headerLines, origin } = request;
  const isTooLarge = request.body.length > MAX_BODY_BYTES;
  const body = isTooLarge ? '' : request.body.toString('base64');
  const bodyFault = isTooLarge ? 'the body was too large to keep' : request.bodyFault;
  append(folder, { call: { method, requestURI, httpVersion, headerLines, origin, body, bodyFault }, fate });
}

export function logUnownedProblem(folder: RunFolder, problem: string): void {
  append(folder, { problem });
}

/** Reads what the apps of a run log from now on. */
export class UnownedLog implements UnownedCalls {
  readonly #file: string;
  #offset: number;
  readonly #fates = new Map<RequestRecord, string>();
  #problems: string[] = [];

  constructor(folder: RunFolder) {
    this.#file = fileIn(folder);
    this.#offset = this.#size();
  }

  requests(): RequestRecord[] {
    this.#readOn();
    return [...this.#fates.keys()];
  }

  describe(requests: readonly RequestRecord[]): string[] {
    return listing(requests.map((request) => this.#lineFor(request)));
  }

  /** All that has been logged, for a test that has failed. No lines, if there is nothing. */
  describeAll(): string[] {
    const calls = this.requests().map((request) => this.#lineFor(request));
    return listing([...calls, ...this.#problems]);
  }

  clear(): void {
    this.#readOn();
    this.#fates.clear();
    this.#problems = [];
  }

  #lineFor(request: RequestRecord): string {
    return `${describeCall(request, 120)} to ${request.origin} ${this.#fates.get(request)}`;
  }

  #size(): number {
    return builtin('node:fs').statSync(this.#file, { throwIfNoEntry: false })?.size ?? 0;
  }

  #readOn(): void {
    const fs = builtin('node:fs');
    const bytes = Buffer.alloc(Math.max(0, this.#size() - this.#offset));
    if (bytes.length === 0) return;
    const file = fs.openSync(this.#file, 'r');
    fs.readSync(file, bytes, 0, bytes.length, this.#offset);
    fs.closeSync(file);
    // The last line may be half written, and the first may have been begun before this test.
    const whole = bytes.subarray(0, bytes.lastIndexOf('\n') + 1);
    this.#offset += whole.length;
    for (const line of whole.toString().split('\n'))
      if (/^\{"(?:call|problem)":/.test(line)) this.#add(JSON.parse(line) as Entry);
  }

  #add(entry: Entry): void {
    if ('problem' in entry) this.#problems.push(entry.problem);
    else this.#fates.set(recordOf(entry.call), entry.fate);
  }
}

function fileIn({ path }: RunFolder): string {
  return builtin('node:path').join(path, 'unowned');
}

function append(folder: RunFolder, entry: Entry): void {
  const fs = builtin('node:fs');
  if (fs.existsSync(folder.path)) fs.appendFileSync(fileIn(folder), `${JSON.stringify(entry)}\n`);
}

function recordOf(call: Call): RequestRecord {
  const record = new RequestRecord(
    call.method,
    call.requestURI,
    call.httpVersion,
    call.headerLines,
    call.origin,
  );
  record.rawBody = record.body = Buffer.from(call.body, 'base64');
  record.bodyFault = call.bodyFault;
  return record;
}

/** A timer makes the same call again and again, so each line stands once. */
function listing(lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const repeats = new Map<string, number>();
  for (const line of lines) repeats.set(line, (repeats.get(line) ?? 0) + 1);
  const shown = [...repeats]
    .slice(0, MAX_LISTED)
    .map(([line, n]) => `  ? ${n > 1 ? `(${n} times) ` : ''}${line}`);
  const more = repeats.size > MAX_LISTED ? [`  … and ${grouped(repeats.size - MAX_LISTED)} more.`] : [];
  return [UNOWNED_HEADLINE, ...shown, ...more, ADVICE];
}
