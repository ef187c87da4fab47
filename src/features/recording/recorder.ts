import type { Core } from '../../core/dispatch/core.js';
import type { Site } from '../../platform/call-site.js';
import { shortPath } from '../../platform/file-path.js';
import { messageOf } from '../../platform/kinds.js';
import { assemble } from '../../core/reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import { refuseBrokenSignatures } from './broken-signature.js';
import type { Entry, Har } from './file/har.js';
import { saveHar } from './file/save.js';
import { writeEntries } from './file/write-entries.js';
import { unusedIgnores } from './note/unused-ignores.js';
import { Observations } from './observations.js';
import { MovingWriter } from './pass-through/moving-writer.js';
import { passThrough } from './pass-through/pass-through.js';
import { UpstreamURL } from './pass-through/upstream-url.js';
import type { Recording } from './replay/recorded-requests.js';
import { StandIns } from './replay/stand-ins.js';
import { type Asked, tryRecording } from './replay/trial.js';

const READS = ['GET', 'HEAD'];

/** Sends requests to the real server, and writes the file at the end. */
export class Recorder {
  /** Sends a request on, and records it. */
  readonly live: Action;
  readonly #observations: Observations;
  /** Every request in its order, each with the old entry that has answered it or that it replaces. */
  readonly #asked = new Map<RequestRecord, Entry | undefined>();
  /** The URLs, without their queries, to which something was written in this run. */
  readonly #written = new Set<string>();
  #isSpoilt = false;
  readonly #recording: Recording;
  /** The file as it was, if its entries are to stay. */
  readonly #old: Har | undefined;
  /** The file's version when the run began. */
  readonly #version: string | undefined;
  readonly #core: Core;

  constructor(recording: Recording, old: Har | undefined, version: string | undefined, core: Core) {
    this.#version = version;
    this.#recording = recording;
    this.#old = old;
    this.#core = core;
    this.#observations = new Observations(core.origins);
    const relay = passThrough(recording.settings.destination, core, (request, base) =>
      this.#observations.observe(request, base),
    );
    this.live = {
      ...relay,
      perform: (request, writer) => {
        this.#refuseStandIns(request);
        if (!this.#asked.has(request)) this.#asked.set(request, undefined);
        if (![...READS, 'OPTIONS'].includes(request.method)) this.#written.add(placeOf(request));
        return relay.perform(request, this.#keepingClient(writer, request));
      },
    };
  }

  /** Answers from an old entry, unless that has no whole answer or may be out of date. It is then recorded anew. */
  unlessStale(entry: Entry, answer: Action): Action {
    return {
      ...answer,
      perform: (request, writer) => {
        this.#asked.set(request, entry);
        const isStale = entry._webmocks?.unfinished !== undefined || this.#followsWrite(request);
        return (isStale ? this.live : answer).perform(request, writer);
      },
    };
  }

  /** What goes wrong here reaches `verify()`. */
  finish(site: Site): void {
    if (this.#isSpoilt || this.#observations.hasFailed || this.#observations.all.length === 0) return;
    // The old file has the answers to the requests that were skipped.
    if (this.#core.test?.wasSkipped?.()) return;
    try {
      refuseBrokenSignatures(this.#observations.all);
      if (this.#core.test?.hasFailed() || (this.#core.test && this.#core.verifier.hasProblems))
        throw new Error('the test failed');
      this.#write();
    } catch (error) {
      const message = assemble([
        `The recording ${shortPath(this.#recording.path)} was not written: ${messageOf(error)}.`,
      ]);
      this.#core.verifier.add(() => ({ message, frames: site.frames }));
    }
  }

  #write(): void {
    const { settings, path, entries: kept } = this.#recording;
    const written = writeEntries(this.#observations.all, kept, settings, this.#core.state.baseURL());
    const added: Entry[] = [];
    const replacements = new Map<Entry, Entry>();
    const live = new Map<RequestRecord, Asked>();
    for (const [observed, entry] of written.entries) {
      const replaced = this.#asked.get(observed.request);
      if (replaced) replacements.set(replaced, entry);
      else added.push(entry);
      live.set(observed.request, { request: observed.request, entry, time: observed });
    }
    const entries = [...kept.map((entry) => replacements.get(entry) ?? entry), ...added];
    const asked = [...this.#asked].flatMap(
      ([request, entry]) => live.get(request) ?? (entry ? { request, entry } : []),
    );
    const standIns = new StandIns(entries, settings.secrets, written.values);
    tryRecording({ entries, path, settings, standIns }, asked, this.#core.origins, written.places);
    saveHar(path, entries, this.#old, this.#version);
    written.note.selectedNothing('ignore', unusedIgnores([...this.#asked.keys()], settings));
    const note = written.note.textFor(path);
    if (note) process.stderr.write(note);
  }

  #refuseStandIns(request: RequestRecord): void {
    if (!this.#old) return;
    const name = this.#recording.standIns.anyIn(
      [request.requestURI, ...request.headerLines, request.body.toString('latin1')].join('\n'),
    );
    if (name === undefined) return;
    this.#isSpoilt = true;
    throw new Error(
      `This request is not in ${shortPath(this.#recording.path)}, and cannot go to the real server: it holds the stand-in ` +
        `for ${name}, whose real value the file does not have. Nothing is written. Record it again with 'all'.`,
    );
  }

  /** Whether it reads what has been written in this run, something inside that, or a list that has it. */
  #followsWrite(request: RequestRecord): boolean {
    const place = placeOf(request);
    return (
      READS.includes(request.method) &&
      [...this.#written].some((it) => it.startsWith(place) || place.startsWith(it))
    );
  }

  #keepingClient(writer: ResponseWriter, { origin }: RequestRecord): ResponseWriter {
    const { base } = this.#recording.settings.destination;
    return base ? new MovingWriter(writer, new UpstreamURL(base), origin) : writer;
  }
}

function placeOf({ origin, canonicalPath }: RequestRecord): string {
  return origin + canonicalPath.replace(/\/?$/, '/');
}
