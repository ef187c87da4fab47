import { endpointOfURL, isLoopback } from '../../intercept/endpoint.js';
import { messageOf } from '../../platform/kinds.js';
import { rethrowLoadFailure } from '../../platform/load.js';
import { valuesInLines } from '../../request/headers-view.js';
import { escapeByte, toByteText } from '../../request/percent-encoding.js';
import { parseURLEncoded } from '../../request/url-encoded.js';
import type { Entry, NameValue } from './har.js';
import type { Settings } from '../options.js';
import { BASE_URL, IGNORED, Redactor, withoutPlaceholders } from '../secrets/placeholders.js';
import {
  type Observed,
  IGNORED_MARK,
  type Message,
  stableRequest,
  stableResponse,
  stableTarget,
} from '../recorded-exchange.js';
import { type Line, moveLinks } from '../pass-through/relayed-headers.js';
import { SecretList } from '../secrets/secret-list.js';
import { visitHeader, visitText } from '../secrets/usual-secrets.js';

interface Stable {
  readonly observed: Observed;
  readonly url: string;
  readonly request: Message;
  readonly response: Message;
}

/** The HAR entries for what was heard, free of secrets. Throws if one would survive, also in an entry that is kept. */
export function writeEntries(
  exchanges: readonly Observed[],
  kept: readonly Entry[],
  settings: Settings,
  ownOrigin: string | undefined,
): Entry[] {
  const stable = exchanges.map((observed) => naming(observed, () => stabilise(observed, settings)));
  const found = collectSecrets(stable, settings, ownOrigin);
  // Requests that ran side by side come in no fixed order, so they are sorted, by what the file will hold of them.
  const sorted = stable
    .map((exchange) => ({
      exchange,
      key: JSON.stringify(
        found.sortKey(exchange.observed.request.method, exchange.url, exchange.request.body),
      ),
    }))
    .sort(
      (a, b) =>
        a.exchange.observed.wave - b.exchange.observed.wave || Number(a.key > b.key) - Number(a.key < b.key),
    )
    .map(({ exchange }) => exchange);
  const secrets = sorted.every((exchange, i) => exchange === stable[i])
    ? found
    : collectSecrets(sorted, settings, ownOrigin);

  const given = new SecretList(settings.secrets, undefined);
  kept.forEach((entry, i) => {
    const bodies = [entry.request.postData, entry.response.content].filter(
      (it) => (it?.encoding ?? it?._encoding) === 'base64',
    );
    const texts = [
      toByteText(JSON.stringify(entry)),
      ...bodies.map((it) => Buffer.from(it!.text ?? '', 'base64').toString('latin1')),
    ];
    const survivor = texts
      .map((text) => given.finder.findHidden(withoutPlaceholders(text, given.names)))
      .find(Boolean);
    if (survivor)
      throw new Error(
        `its entry ${i + 1} holds the secret ${survivor.name}. Record it anew, with record: 'all'`,
      );
  });
  return sorted.map((exchange) => naming(exchange.observed, () => toEntry(exchange, secrets)));
}

function naming<T>({ request }: Observed, run: () => T): T {
  try {
    return run();
  } catch (error) {
    rethrowLoadFailure(error);
    throw new Error(`in request #${request.number}, ${messageOf(error)}`, { cause: error });
  }
}

function stabilise(observed: Observed, settings: Settings): Stable {
  const { request, rerouted } = observed;
  const base = observed.base!;
  // The port of an upstream on this machine may be another one next time.
  const own = isLoopback(endpointOfURL(base.origin)!.host)
    ? base.origin.replace(/\/\/.*/, '//localhost')
    : base.origin;
  const root = (rerouted ? request.origin : own) + base.path;
  const response = stableResponse(observed);
  return {
    observed,
    url: root + stableTarget(request, settings),
    request: stableRequest(observed, settings),
    response: { ...response, headers: moveLinks(response.headers, base, root) },
  };
}

function collectSecrets(
  exchanges: readonly Stable[],
  settings: Settings,
  ownOrigin: string | undefined,
): SecretList {
  const secrets = new SecretList(settings.secrets, ownOrigin);
  for (const { url, request, response, observed } of exchanges) {
    visitText(url, secrets.collector(false));
    for (const [message, more] of [
      [request, []],
      [response, observed.trailers ?? []],
    ] as const) {
      const collect = secrets.collector(message === response);
      for (const [name, value] of [...message.headers, ...more]) visitHeader(name, value, collect);
      visitText(message.body, collect);
    }
  }
  return secrets;
}

function toEntry({ observed, url, request, response }: Stable, secrets: SecretList): Entry {
  const redactor = new Redactor(secrets.finder, secrets.names);
  const inPlace = secrets.replacer(redactor);
  const check = (byteText: string): string => {
    const survivor = secrets.finder.findHidden(withoutPlaceholders(byteText, secrets.names));
    if (!survivor || survivor.name === BASE_URL)
      return byteText.replaceAll(IGNORED_MARK, () => redactor.placeholder(IGNORED));
    throw new Error(
      `the secret ${survivor.name} would survive, in an archive or in wrapped base64. Declare a stub for that request`,
    );
  };
  const clean = (byteText: string): string => check(visitText(redactor.redact(byteText), inPlace));
  const cleanLines = (lines: readonly Line[]): NameValue[] =>
    lines.map(([name, value]) => ({
      name,
      value: check(visitHeader(name, redactor.redact(value), inPlace)),
    }));
  const cleanBody = (
    { headers, body, isText }: Message,
    key: 'encoding' | '_encoding',
  ): { mimeType: string; text: string; size: number } => {
    const bytes = Buffer.from(clean(body), 'latin1');
    const mimeType = clean(valuesInLines(headers.flat(), 'content-type')[0] ?? '');
    return {
      mimeType,
      size: bytes.length,
      text: bytes.toString(isText ? 'utf8' : 'base64'),
      ...(!isText && { [key]: 'base64' }),
    };
  };

  // The origin stays apart, since it has to be matched as it is.
  const [, origin, target] = /^(\w+:\/\/[^/]*)(.*)$/s.exec(url)!;
  const storedURL =
    check(redactor.redact(origin!)) + clean(target!).replace(/[^!-~]|["#<>\\^`|]/g, escapeByte);
  const { size: bodySize, ...postData } = cleanBody(request, '_encoding');
  const headers = cleanLines(response.headers);
  const common = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1 };
  const entry = {
    startedDateTime: '1970-01-01T00:00:00.000Z',
    time: 0,
    request: {
      method: observed.request.method,
      url: storedURL,
      headers: cleanLines(request.headers),
      queryString: parseURLEncoded(/\?(.*)/.exec(storedURL)?.[1] ?? '').map(([name, value]) => ({
        name,
        value,
      })),
      ...(bodySize > 0 && { postData }),
      bodySize,
      ...common,
    },
    response: {
      status: observed.response?.status ?? 0,
      statusText: clean(observed.response?.reason ?? ''),
      headers,
      content: cleanBody(response, 'encoding'),
      redirectURL: headers.find(({ name }) => /^location$/i.test(name))?.value ?? '',
      bodySize: -1,
      ...common,
    },
    cache: {},
    timings: { send: 0, wait: 0, receive: 0 },
  };
  const notes = {
    ...(observed.base!.path !== '' && { basePath: clean(observed.base!.path) }),
    ...(observed.trailers?.length && { trailers: cleanLines(observed.trailers) }),
    ...(!observed.trailers && { unfinished: observed.response ? ('body' as const) : ('head' as const) }),
    ...(redactor.used.size > 0 && { placeholders: [...redactor.used].sort() }),
  };
  return { ...entry, _webmocks: notes };
}
