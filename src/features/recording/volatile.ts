import type { Segment } from '../../core/matching/path-pattern.js';
import { canonicalPath } from '../../http/request/percent-encoding.js';
import type { Fields } from '../../http/request/url-encoded.js';
import type { Template } from './options.js';

// What differs between two runs of one test, and so stays out of a file and does not count in a replay.

/** In APIs that send every call to one path, and for parts of a file, only these tell requests apart. */
export const TELLING_HEADERS = ['x-amz-target', 'soapaction', 'range', 'x-ms-range'];

const TRACING =
  /(?:^|-)(?:request-?id|correlation|activity-?id|transaction-id|idempotency)(?:-|$)|trace|^(?:baggage|b3|x-b3-.*|x-datadog-.*|newrelic|request-context)$/i;
const IN_REQUEST =
  /(?:^|-)(?:date|timestamp|nonce|invocation|telemetry|user-agent|sha256|md5|checksum)(?:-|$)|^(?:host|accept-encoding|content-encoding|x-amz-(?:trailer|decoded-content-length)|x-stainless-.*|sec-.*)$/i;
const IN_RESPONSE =
  /^(?:date|age|server-timing|original-request|cf-ray|x-amz-(?:id-2|cf-id|cf-pop)|x-(?:timer|runtime|served-by|azure-ref|vercel-id|guploader-uploadid)|report-to)$|-(?:response-time|service-time|processing-ms|duration)$/i;

/** The parameters of a signed URL that change with the time, after the parameters that show the kind of signature. */
const SIGNED_URLS = [
  { signs: ['X-Amz-Signature'], changing: ['X-Amz-Date'] },
  { signs: ['X-Goog-Signature'], changing: ['X-Goog-Date'] },
  { signs: ['sig', 'sv'], changing: ['st', 'se', 'skt', 'ske'] },
  { signs: ['Signature', 'Expires'], changing: ['Expires'] },
  { signs: ['oauth_signature'], changing: ['oauth_nonce', 'oauth_timestamp'] },
];

export function isVolatileInRequest(header: string): boolean {
  return TRACING.test(header) || IN_REQUEST.test(header);
}

export function isVolatileInResponse(header: string): boolean {
  return TRACING.test(header) || IN_RESPONSE.test(header);
}

export function datesOfSignature(query: Fields<unknown>): string[] {
  const has = (name: string): boolean => query.some(([it]) => it === name);
  return SIGNED_URLS.filter(({ signs }) => signs.every(has)).flatMap(({ changing }) => changing);
}

export function fitsTemplate(path: string, { segments }: Template): boolean {
  const sent = path.split('/');
  const fits = (segment: Segment, i: number): boolean => {
    const text = canonicalPath(sent[i] ?? '');
    return typeof segment === 'string'
      ? segment === text
      : text.endsWith(segment.suffix) && text !== segment.suffix;
  };
  return segments.length === sent.length && segments.every(fits);
}

/** With `mark` for each parameter of the first template that the path fits. */
export function withoutParameters(path: string, templates: readonly Template[], mark: () => string): string {
  const template = templates.find((it) => fitsTemplate(path, it));
  if (!template) return path;
  const sent = path.split('/');
  return template.segments
    .map((segment, i) => (typeof segment === 'string' ? sent[i] : mark() + segment.suffix))
    .join('/');
}
