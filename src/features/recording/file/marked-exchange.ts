import { endpointOfURL, isLoopback } from '../../../network/intercept/endpoint.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
import { editPayloads } from '../fields/frames.js';
import { fieldsOfHeader } from '../fields/header-fields.js';
import { searchBody, searchField, searchTarget, type Visitor } from '../fields/search.js';
import type { Settings } from '../options.js';
import { isMovable } from '../pass-through/moving-writer.js';
import { type Line, moveLinks } from '../pass-through/relayed-headers.js';
import { UpstreamURL } from '../pass-through/upstream-url.js';
import {
  type Message,
  type Observed,
  stableRequest,
  stableResponse,
  stableTarget,
} from '../recorded-exchange.js';
import type { Marks } from '../secrets/marks.js';
import { IGNORED, UPSTREAM } from '../secrets/placeholders.js';
import type { SecretList } from '../secrets/secret-list.js';
import type { TextMarker } from '../secrets/text-marker.js';

/** An exchange with a mark for each secret that its own text gives away, and for each ignored value. */
export interface MarkedExchange {
  readonly observed: Observed;
  readonly origin: string;
  readonly basePath: string;
  /** The path after that, and the query. */
  readonly target: string;
  readonly request: Message;
  readonly reason: string;
  readonly response: Message;
  /** Whether every field of the response's body is plain data. */
  readonly hasPlainBody: boolean;
  readonly trailers: readonly Line[];
}

export class Marker {
  readonly #ownMarks = new Map<string, string>();
  readonly #texts: TextMarker;
  readonly #secrets: SecretList;
  readonly #marks: Marks;
  readonly #settings: Settings;

  constructor(texts: TextMarker, secrets: SecretList, marks: Marks, settings: Settings) {
    this.#texts = texts;
    this.#secrets = secrets;
    this.#marks = marks;
    this.#settings = settings;
  }

  mark(observed: Observed): MarkedExchange {
    const { base } = observed;
    const origin = originInFile(observed);
    const ignored = this.#ownMark(IGNORED, [], '');
    const target = this.#target(stableTarget(observed.request, this.#settings, ignored));
    const request = this.#request(stableRequest(observed, this.#settings, ignored));
    const { headers, body, isText } = stableResponse(observed, this.#settings);
    const movesBody = isText && isMovable(observed.response?.status ?? 0, headers.flat());
    const [type] = valuesInLines(headers.flat(), 'content-type');
    const lines = this.#lines(moveLinks(headers, base, origin + base.path), true);
    const remarkableBefore = this.#texts.remarkable;
    const upstream = movesBody ? new UpstreamURL(base) : undefined;
    const marked = editPayloads(body, type, (payload) => this.#body(payload, type, true, upstream));
    const hasPlainBody = this.#texts.remarkable === remarkableBefore;
    return {
      observed,
      origin: this.#secrets.markListed(origin),
      basePath: this.#target(base.path),
      target,
      request,
      reason: this.#body(observed.response?.reason ?? '', undefined, true),
      response: { headers: lines, body: marked, isText },
      hasPlainBody,
      trailers: this.#lines(observed.trailers ?? [], true),
    };
  }

  /** For the header or the claims of a JWT in a response. */
  markTokenPart(json: string, observed: Observed): string {
    return this.#body(json, undefined, true, new UpstreamURL(observed.base));
  }

  #request({ headers, body, isText }: Message): Message {
    const [type] = valuesInLines(headers.flat(), 'content-type');
    return {
      headers: this.#lines(headers, false),
      body: editPayloads(body, type, (payload) => this.#body(payload, type, false)),
      isText,
    };
  }

  #body(body: string, type: string | undefined, isResponse: boolean, upstream?: UpstreamURL): string {
    const unlisted = this.#secrets.markListed(body);
    const text =
      upstream?.replace(unlisted, (spellings) => this.#ownMark(UPSTREAM, spellings, ANY_ORIGIN)) ?? unlisted;
    return this.#texts.mark(text, isResponse, (visitor) => searchBody(text, type, visitor));
  }

  #target(target: string): string {
    const text = this.#secrets.markListed(target);
    return this.#texts.mark(text, false, (visitor) => searchTarget(text, visitor));
  }

  #lines(lines: readonly Line[], isResponse: boolean): Line[] {
    return lines.map(([name, value]) => {
      const text = this.#secrets.markListed(value);
      const search = (visitor: Visitor): void =>
        fieldsOfHeader(name, text).forEach((field) => searchField(field, visitor));
      return [name, this.#texts.mark(text, isResponse, search)];
    });
  }

  /** A large body may need one of these many times. */
  #ownMark(title: string, spellings: readonly string[], written: string): string {
    const key = title + spellings.join();
    const known = this.#ownMarks.get(key);
    if (known) return known;
    const mark = this.#marks.add({ secret: { title, value: '', isUnnumbered: true }, spellings, written });
    this.#ownMarks.set(key, mark);
    return mark;
  }
}

/** Whoever looks behind the upstream's mark needs to see only that a URL starts there. */
const ANY_ORIGIN = 'http://localhost';

/** The port of an upstream on this machine may be another one next time. */
function originInFile({ request, rerouted, base }: Observed): string {
  if (rerouted) return request.origin;
  return isLoopback(endpointOfURL(base.origin)?.host ?? '')
    ? base.origin.replace(/\/\/.*/, '//localhost')
    : base.origin;
}
