import type { Origins } from '../../core/matching/declare-pattern.js';

import type { RequestRecord } from '../../http/request/request-record.js';
import { MAX_RECORDED_BYTES } from './file/har-body.js';
import type { Observer } from './pass-through/pass-through.js';
import type { Line } from './pass-through/relayed-headers.js';
import type { Base } from './pass-through/upstream.js';
import type { Observed } from './recorded-exchange.js';

/** The exchanges with the real server, as they are heard. */
export class Observations {
  readonly all: Observed[] = [];
  hasFailed = false;
  #inFlight = 0;
  #wave = 0;
  #clock = 0;
  readonly #origins: Origins;

  constructor(origins: Origins) {
    this.#origins = origins;
  }

  observe(request: RequestRecord, base: Base): Observer {
    if (this.#inFlight++ === 0) this.#wave++;
    const rerouted = !this.#origins.isOwn(request.origin);
    const observed: Observed = {
      request,
      base,
      rerouted,
      wave: this.#wave,
      began: this.#clock++,
      time: Date.now(),
      chunks: [],
      length: 0,
    };
    this.all.push(observed);
    request.signal.addEventListener('abort', () => this.#end(observed));
    return {
      send(headers) {
        observed.headers = headers;
        return headers.map(onlyReadableCodings);
      },
      head(status, reason, headers) {
        observed.response = { status, reason, headers };
      },
      data(bytes) {
        observed.length += bytes.length;
        if (observed.length <= MAX_RECORDED_BYTES) observed.chunks.push(bytes);
        else observed.chunks.length = 0;
      },
      end: (trailers) => {
        observed.trailers = trailers;
        this.#end(observed);
      },
      failed: () => {
        this.hasFailed = true;
        this.#end(observed);
      },
    };
  }

  #end(observed: Observed): void {
    if (observed.ended !== undefined) return;
    observed.ended = this.#clock++;
    this.#inFlight--;
  }
}

/** A browser offers more codings than can be undone here, piece by piece and on every Node. */
function onlyReadableCodings([name, value]: Line): Line {
  if (!/^accept-encoding$/i.test(name)) return [name, value];
  const known = value.split(',').filter((coding) => /^\s*(?:gzip|br|identity)\b/i.test(coding));
  return [name, known.join(',').trim() || 'identity'];
}
