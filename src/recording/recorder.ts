import type { Core } from '../dispatch/core.js';
import { MAX_FILE_BYTES } from '../files/read-document.js';
import type { Site } from '../platform/call-site.js';
import { shortPath } from '../platform/file-path.js';
import { messageOf } from '../platform/kinds.js';
import { builtin } from '../platform/load.js';
import { assemble } from '../reporting/text.js';
import type { RequestRecord } from '../request/request-record.js';
import { writeAtomically } from './file/file-lock.js';
import { MAX_RECORDED_BYTES } from './file/har-body.js';
import { FORMAT, type Har } from './file/har.js';
import type { Settings } from './options.js';
import type { Observer } from './pass-through/pass-through.js';
import type { Observed } from './recorded-exchange.js';
import type { Line } from './pass-through/relayed-headers.js';
import { writeEntries } from './file/write-entries.js';

/** Collects the exchanges with the real server, and writes them at the end. */
export class Recorder {
  readonly #observed: Observed[] = [];
  #inFlight = 0;
  #wave = 0;
  #failed = false;

  constructor(
    private readonly path: string,
    /** The file as it was, if its entries are to stay. */
    private readonly old: Har | undefined,
    private readonly settings: Settings,
    private readonly core: Core,
  ) {}

  observe(request: RequestRecord): Observer {
    if (this.#inFlight++ === 0) this.#wave++;
    const observed: Observed = {
      request,
      rerouted: !this.core.origins.isOwn(request.origin),
      wave: this.#wave,
      chunks: [],
      length: 0,
    };
    this.#observed.push(observed);
    let open = true;
    const close = (): void => void (open && this.#inFlight--, (open = false));
    request.signal.addEventListener('abort', close);
    return {
      send(headers, base) {
        Object.assign(observed, { headers, base });
        return headers.map(onlyReadableCodings);
      },
      head: (status, reason, headers) => (observed.response = { status, reason, headers }),
      data(bytes) {
        if ((observed.length += bytes.length) <= MAX_RECORDED_BYTES) observed.chunks.push(bytes);
        else observed.chunks.length = 0;
      },
      end(trailers) {
        observed.trailers = trailers;
        close();
      },
      failed: () => {
        this.#failed = true;
        close();
      },
    };
  }

  /** What goes wrong here reaches `verify()`. */
  finish(site: Site): void {
    if (this.#failed || this.#observed.length === 0) return;
    try {
      const kept = this.old?.log.entries ?? [];
      const entries = [
        ...kept,
        ...writeEntries(this.#observed, kept, this.settings, this.core.state.baseURL()),
      ];
      const creator = { name: 'webmocks', version: `format ${FORMAT}` };
      const log = { version: '1.2', creator, _webmocks: { format: FORMAT }, ...this.old?.log, entries };
      const text = `${JSON.stringify({ ...this.old, log }, null, 2)}\n`;
      if (Buffer.byteLength(text) > MAX_FILE_BYTES)
        throw new Error('it would be larger than 256 MiB. Split the test');
      writeAtomically(this.path, text);
    } catch (error) {
      const message = assemble([
        `The recording ${shortPath(this.path)} was not written: ${messageOf(error)}.`,
      ]);
      this.core.verifier.add(() => ({ message, frames: site.frames }));
    }
  }
}

/** A browser offers codings that this Node may not be able to undo. */
function onlyReadableCodings([name, value]: Line): Line {
  if (!/^accept-encoding$/i.test(name)) return [name, value];
  const known =
    'zstdDecompressSync' in builtin('node:zlib')
      ? /^\s*(?:gzip|deflate|br|identity|zstd)\b/i
      : /^\s*(?:gzip|deflate|br|identity)\b/i;
  return [
    name,
    value
      .split(',')
      .filter((coding) => known.test(coding))
      .join(',')
      .trim() || 'identity',
  ];
}
