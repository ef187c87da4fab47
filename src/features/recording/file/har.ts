import { parseJSONFile, readTextFile } from '../../../core/files/read-document.js';
import { shortPath } from '../../../platform/file-path.js';
import { isRecord, show } from '../../../platform/kinds.js';
import { parseURL } from '../../../platform/parse-url.js';

/** The newest. A file has the oldest format whose readers take it rightly. */
export const FORMAT = 2;

export interface NameValue {
  name: string;
  value: string;
}

/** The `content` of a response, or the `postData` of a request. */
export interface HarBody {
  mimeType?: string;
  size?: number;
  text?: string;
  encoding?: string;
  /** HAR gives `postData` no `encoding`. */
  _encoding?: string;
  params?: { name: string; value?: string; fileName?: string; contentType?: string }[];
  /** A file beside the HAR, as Playwright writes. */
  _file?: string;
  /** Polly's mark for a `text` that is a JSON list of chunks. */
  _isBinary?: boolean;
}

export interface StoredToken {
  header: string;
  claims: string;
  /** How long it was still valid when it was recorded. */
  secondsLeft?: number;
}

/** What webmocks adds to an entry. */
export interface Notes {
  /** The start of the URL's path that came from the upstream, and that the client did not send. */
  basePath?: string;
  /** The names that stand in this entry as `{{NAME}}`. */
  placeholders?: string[];
  /** Those of them that this response is the first to hold. Replay hands out a stand-in for each. */
  issued?: string[];
  /** For those that were JWTs: the header and the claims, as JSON text. */
  tokens?: Record<string, StoredToken>;
  /** The client left before the head of the answer, or before the end of its body. */
  unfinished?: 'head' | 'body';
  trailers?: NameValue[];
  /** The response has checksums, and its body is the one that they were made of. */
  checksumsHold?: true;
}

/** As much of a HAR entry as replay reads. */
export interface Entry {
  request: { method: string; url: string; headers?: NameValue[]; postData?: HarBody; bodySize?: number };
  response: {
    status: number;
    statusText?: string;
    headers?: NameValue[];
    content?: HarBody;
    bodySize?: number;
    redirectURL?: string;
  };
  _webmocks?: Notes;
}

export interface Har {
  log: { entries: Entry[]; _webmocks?: { format?: unknown } };
}

/** Throws, with the file and the place, unless it is a HAR that replay can rely on. */
export function readHar(path: string): Har {
  const har = parseJSONFile(path, readTextFile(path));
  const need = (holds: boolean, place: string, wanted: string): void => {
    if (!holds) throw new Error(`${shortPath(path)} is no HAR file: ${place} must be ${wanted}.`);
  };
  if (Array.isArray(har) && har.some((it) => isRecord(it) && 'scope' in it && 'path' in it)) {
    throw new Error(
      `${shortPath(path)} is no HAR file: it is in the format of nock.back and nock.recorder, which webmocks does not ` +
        "read. Record the test anew into a .har file, with { record: 'all' }.",
    );
  }
  const log = isRecord(har) ? har.log : undefined;
  need(isRecord(log), 'log', 'an object');
  const { entries, _webmocks: own } = log as Har['log'];
  if (own !== undefined && own?.format !== 1 && own?.format !== FORMAT) {
    throw new Error(
      `${shortPath(path)} is a recording of format ${show(own?.format)}, and this webmocks reads formats up to ${FORMAT}. Update webmocks.`,
    );
  }
  need(Array.isArray(entries), 'log.entries', 'an array');

  const optional = (value: unknown, type: string): boolean =>
    value === undefined || value === null || typeof value === type;
  const needList = (list: unknown, place: string): void => {
    const isPair = (it: unknown): boolean =>
      isRecord(it) && typeof it.name === 'string' && !isRecord(it.value);
    need(!list || (Array.isArray(list) && list.every(isPair)), place, 'an array of { name, value }');
  };
  const needBody = (body: HarBody | undefined, place: string): void => {
    need(!body || isRecord(body), place, 'an object');
    for (const key of ['text', 'mimeType', '_file'] as const)
      need(optional(body?.[key], 'string'), `${place}.${key}`, 'a string');
    // Some tools write the fields as one object.
    if (body && isRecord(body.params)) body.params = Object.entries(body.params).flatMap(asParams);
    needList(body?.params, `${place}.params`);
  };
  entries.forEach((entry, i) => {
    const at = `log.entries[${i}]`;
    need(
      isRecord(entry) && isRecord(entry.request) && isRecord(entry.response),
      at,
      'an object with a request and a response',
    );
    const { request, response, _webmocks: notes } = entry;
    need(typeof request.method === 'string' && request.method !== '', `${at}.request.method`, 'a method');
    const isURL =
      typeof request.url === 'string' && parseURL(request.url.replace(/\{\{[^{}]*\}\}/g, '1')) !== undefined;
    need(isURL || request.method === 'CONNECT', `${at}.request.url`, 'an absolute URL');
    need(
      Number.isInteger(response.status) && response.status < 1000,
      `${at}.response.status`,
      'a status code',
    );
    needList(request.headers, `${at}.request.headers`);
    needList(response.headers, `${at}.response.headers`);
    needBody(request.postData, `${at}.request.postData`);
    needBody(response.content, `${at}.response.content`);
    needList(notes?.trailers, `${at}._webmocks.trailers`);
    need(!notes || areNotes(notes), `${at}._webmocks`, 'as webmocks wrote it');
  });
  return har as Har;
}

function asParams([name, values]: [string, unknown]): NameValue[] {
  return [values]
    .flat()
    .map((value) => ({ name, value: typeof value === 'string' ? value : JSON.stringify(value) }));
}

function areNotes({ basePath = '', placeholders = [], issued = [], tokens = {} }: Notes): boolean {
  const isToken = (it: unknown): boolean =>
    isRecord(it) &&
    typeof it.header === 'string' &&
    typeof it.claims === 'string' &&
    ['number', 'undefined'].includes(typeof it.secondsLeft);
  const areTokens = isRecord(tokens) && Object.values(tokens).every(isToken);
  return typeof basePath === 'string' && Array.isArray(placeholders) && Array.isArray(issued) && areTokens;
}
