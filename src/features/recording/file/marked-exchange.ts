import { endpointOfURL, isLoopback } from '../../../network/intercept/endpoint.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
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
import { Overrides } from '../secrets/overrides.js';
import { IGNORED, UPSTREAM } from '../secrets/placeholders.js';
import type { SecretList } from '../secrets/secret-list.js';
import type { Visitor } from '../secrets/spot.js';
import { visitHeader, visitText } from '../secrets/visit-text.js';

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
  readonly trailers: readonly Line[];
}

export class Marker {
  readonly #ownMarks = new Map<string, string>();
  readonly #secrets: SecretList;
  readonly #marks: Marks;
  readonly #settings: Settings;

  constructor(secrets: SecretList, marks: Marks, settings: Settings) {
    this.#secrets = secrets;
    this.#marks = marks;
    this.#settings = settings;
  }

  mark(observed: Observed): MarkedExchange {
    const { base } = observed;
    const origin = originInFile(observed);
    const ignored = this.#ownMark(IGNORED, []);
    const visitor = this.#visitorFor('');
    const target = this.#text(stableTarget(observed.request, this.#settings, ignored), visitor);
    const request = this.#message(stableRequest(observed, this.#settings, ignored));
    const { headers, body, isText } = stableResponse(observed, this.#settings);
    const movesBody = isText && isMovable(observed.response?.status ?? 0, headers.flat());
    return {
      observed,
      origin: this.#secrets.markListed(origin),
      basePath: this.#text(base.path, visitor),
      target,
      request,
      reason: this.#text(observed.response?.reason ?? '', visitor),
      response: this.#message(
        { headers: moveLinks(headers, base, origin + base.path), body, isText },
        movesBody ? new UpstreamURL(base) : undefined,
      ),
      trailers: this.#lines(observed.trailers ?? [], visitor),
    };
  }

  /** For a text that is no part of a message. */
  markText(byteText: string, observed: Observed): string {
    return visitText(
      this.#withoutURL(this.#secrets.markListed(byteText), new UpstreamURL(observed.base)),
      this.#visitorFor(''),
      false,
    );
  }

  #message({ headers, body, isText }: Message, upstream?: UpstreamURL): Message {
    const unlisted = this.#secrets.markListed(body);
    const text = upstream ? this.#withoutURL(unlisted, upstream) : unlisted;
    const visitor = this.#visitorFor(text);
    const isForm =
      mediaTypeOf(valuesInLines(headers.flat(), 'content-type')[0]).endsWith('urlencoded') &&
      !/^\s*[[{<]/.test(text);
    return {
      headers: this.#lines(headers, visitor),
      body: visitText(text, visitor, isForm || undefined),
      isText,
    };
  }

  #withoutURL(text: string, upstream: UpstreamURL): string {
    return upstream.replace(text, (spellings) => this.#ownMark(UPSTREAM, spellings));
  }

  #lines(lines: readonly Line[], visitor: Visitor): Line[] {
    return lines.map(([name, value]) => [name, visitHeader(name, this.#secrets.markListed(value), visitor)]);
  }

  #text(text: string, visitor: Visitor): string {
    return visitText(this.#secrets.markListed(text), visitor, false);
  }

  #visitorFor(body: string): Visitor {
    return this.#secrets.visitor(new Overrides(this.#settings, body));
  }

  /** A large body may need one of these many times. */
  #ownMark(title: string, spellings: readonly string[]): string {
    const key = [title, ...spellings].join();
    const mark =
      this.#ownMarks.get(key) ??
      this.#marks.add({ secret: { title, value: '', isUnnumbered: true }, spellings, written: '' });
    this.#ownMarks.set(key, mark);
    return mark;
  }
}

/** The port of an upstream on this machine may be another one next time. */
function originInFile({ request, rerouted, base }: Observed): string {
  if (rerouted) return request.origin;
  return isLoopback(endpointOfURL(base.origin)?.host ?? '')
    ? base.origin.replace(/\/\/.*/, '//localhost')
    : base.origin;
}
