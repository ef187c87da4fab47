import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { looksBinary } from '../../../http/request/request-summary.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
import { escapeByte } from '../../../http/request/percent-encoding.js';
import { parseURLEncoded } from '../../../http/request/url-encoded.js';
import { editPayloads, hasFrames } from '../fields/frames.js';
import type { Note } from '../note/note.js';
import type { Names } from '../options.js';
import { CHECKSUM, type Line } from '../pass-through/relayed-headers.js';
import type { Message, Observed } from '../recorded-exchange.js';
import { joinedIn, unpackedIn } from '../secrets/hiding-places.js';
import { readJWT } from '../secrets/jwt.js';
import type { Redactor } from '../secrets/redactor.js';
import { secondsLeftOf } from '../secrets/token-times.js';
import type { Entry, HarBody, NameValue, Notes, StoredToken } from './har.js';
import type { MarkedExchange, Marker } from './marked-exchange.js';

/** HAR asks for these, and replay does not read them. */
const UNUSED = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1 };
const UNTIMED = { startedDateTime: '1970-01-01T00:00:00.000Z', time: 0 };
const STREAM = /event-stream|ndjson|jsonl|json-?lines|json-seq/i;

/** Writes the entries of one file, in their order. */
export class EntryWriter {
  /** The names in the entry at hand, and in those before it. */
  #used = new Set<string>();
  readonly #earlier = new Set<string>();
  readonly #redactor: Redactor;
  readonly #marker: Marker;
  readonly #keep: Names;
  readonly #note: Note;

  constructor(redactor: Redactor, marker: Marker, keep: Names, note: Note) {
    this.#keep = keep;
    this.#note = note;
    this.#redactor = redactor;
    this.#marker = marker;
  }

  write(exchange: MarkedExchange): Entry {
    this.#used = new Set();
    const request = this.#request(exchange);
    const basePath = this.#text(exchange.basePath);
    const sent = this.#takeUsed();
    const response = this.#response(exchange);
    const trailers = this.#lines(exchange.trailers);
    const tokens = this.#tokens(exchange.observed);
    const issued = [...this.#used].filter(
      (name) => !this.#earlier.has(name) && this.#redactor.byName.get(name)?.isUnnumbered === false,
    );
    const notes: Notes = {
      basePath: basePath || undefined,
      trailers: unlessEmpty(trailers),
      checksumsHold: response.headers?.some(({ name }) => CHECKSUM.test(name)) || undefined,
      unfinished: whereLeft(exchange.observed),
      placeholders: unlessEmpty([...new Set([...sent, ...this.#takeUsed()])].sort()),
      issued: unlessEmpty(issued.sort()),
      tokens: tokens.length > 0 ? Object.fromEntries(tokens) : undefined,
    };
    const timings = { send: 0, wait: 0, receive: 0 };
    return { ...UNTIMED, request, response, ...{ cache: {}, timings }, _webmocks: notes };
  }

  #request({ observed, origin, basePath, target, request }: MarkedExchange): Entry['request'] {
    // The origin stays apart, since it has to be matched as it is.
    const url = this.#text(origin) + this.#text(basePath + target).replace(/[^!-~]|["#<>\\^`|]/g, escapeByte);
    const queryString = parseURLEncoded(/\?(.*)/.exec(url)?.[1] ?? '').map(([name, value]) => ({
      name,
      value,
    }));
    const headers = this.#lines(request.headers);
    const { size: bodySize = 0, ...postData } = this.#body(request, '_encoding');
    return {
      method: observed.request.method,
      url,
      headers,
      ...{ queryString },
      ...(bodySize > 0 && { postData }),
      bodySize,
      ...UNUSED,
    };
  }

  #response({ observed, reason, response }: MarkedExchange): Entry['response'] {
    const content = this.#body(response, 'encoding');
    if (hasFixedLength(response, observed.response?.status)) this.#refuseChange();
    // A checksum of a body that had a secret would be a clue to that, and differ with it.
    const isChanged = this.#used.size > 0;
    const headers = this.#lines(response.headers.filter(([name]) => !isChanged || !CHECKSUM.test(name)));
    return {
      status: observed.response?.status ?? 0,
      statusText: this.#text(reason),
      headers,
      content,
      redirectURL: headers.find(({ name }) => /^location$/i.test(name))?.value ?? '',
      bodySize: -1,
      ...UNUSED,
    };
  }

  /** Throws if a value was replaced in the body at hand. One that the user has listed comes back as it was. */
  #refuseChange(): void {
    const [name] = [...this.#used].filter((it) => this.#redactor.isFound(it));
    if (name === undefined) return;
    throw new Error(
      `the secret ${name} stands in binary data or in a range of a file, whose lengths and checksums would no longer ` +
        `fit. ${this.#redactor.adviceOn(name)}`,
    );
  }

  /** What a client can read of the JWTs in the response. Their claims may hold other secrets. */
  #tokens(observed: Observed): [string, StoredToken][] {
    const store = (json: string): string =>
      Buffer.from(this.#text(this.#marker.markTokenPart(json, observed)), 'latin1').toString();
    return [...this.#used].flatMap((name) => {
      const secret = this.#redactor.byName.get(name);
      const token = secret && readJWT(secret.value, (claim, claims) => this.#blanks(claim, claims));
      if (!token) return [];
      const secondsLeft = secondsLeftOf(token.claims, observed.time);
      return [[name, { header: store(token.header), claims: store(token.claims), secondsLeft }]];
    });
  }

  #blanks(claim: string, claims: object): boolean {
    const document = { root: claims, hasBigIntegers: false };
    const isKept = this.#keep.json.some((path) =>
      [...path.select(document)].some(({ location }) => (location[0] ?? claim) === claim),
    );
    // A client compares the nonce with the one that it sent.
    if (!isKept && claim === 'nonce')
      this.#note.replaced({ label: 'the claim nonce of a JWT', place: 'json', entry: claim });
    return !isKept;
  }

  #body({ headers, body, isText }: Message, encodingKey: 'encoding' | '_encoding'): HarBody {
    const mimeType = this.#text(valuesInLines(headers.flat(), 'content-type')[0] ?? '');
    const bytes = Buffer.from(
      editPayloads(body, mimeType, (payload) => this.#text(payload, STREAM.test(mimeType))),
      'latin1',
    );
    if (hasFrames(mimeType)) {
      const heads = editPayloads(body, mimeType, () => '');
      this.#redactor.refuseSurvivors(heads, (text) => [{ text, where: 'in the header of a frame' }]);
    }
    if (isText) return { mimeType, size: bytes.length, text: bytes.toString() };
    return { mimeType, size: bytes.length, text: bytes.toString('base64'), [encodingKey]: 'base64' };
  }

  #lines(lines: readonly Line[]): NameValue[] {
    return lines.map(([name, value]) => ({ name, value: this.#text(value) }));
  }

  #text(partlyMarked: string, isStream = false): string {
    const marked = this.#redactor.markRest(partlyMarked);
    this.#redactor.refuseSurvivors(marked, unpackedIn);
    if (isStream) this.#redactor.refuseSurvivors(marked, joinedIn);
    return this.#redactor.write(marked, this.#used);
  }

  #takeUsed(): Set<string> {
    const used = this.#used;
    for (const name of used) this.#earlier.add(name);
    this.#used = new Set();
    return used;
  }
}

/** Whether a client would misread the body if a value in it had another length. */
function hasFixedLength({ headers, body, isText }: Message, status: number | undefined): boolean {
  const [type] = valuesInLines(headers.flat(), 'content-type');
  const isDelimited = hasFrames(type) || mediaTypeOf(type).startsWith('multipart/');
  return status === 206 || (!isText && !isDelimited && looksBinary(body.slice(0, 2000)));
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function whereLeft({ response, trailers }: Observed): Notes['unfinished'] {
  if (trailers) return undefined;
  return response ? 'body' : 'head';
}
