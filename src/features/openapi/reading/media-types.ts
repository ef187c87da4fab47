import { headerParameters, mediaTypeOf } from '../../../http/request/header-parameters.js';
import { isJSONLinesType } from '../../../http/request/json-body.js';
import type { Media } from './operation.js';

export type BodyKind = 'json' | 'lines' | 'records' | 'form' | 'text' | 'other';

/** Stands before each value of a JSON text sequence (RFC 7464), whose kind is `'records'`. */
export const RECORD_SEPARATOR = '\x1e';

export function kindOf(contentType: string | undefined): BodyKind {
  const type = mediaTypeOf(contentType);
  if (isJSONLinesType(type)) return 'lines';
  if (/[/+]json-seq$/.test(type)) return 'records';
  if (/[/+]json$|\/x-amz-json-/.test(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded' || type.startsWith('multipart/')) return 'form';
  return type === 'text/plain' ? 'text' : 'other';
}

/** Whether a type falls in a range such as `image/*`. */
export function isWithin(type: string, range: string): boolean {
  const wanted = mediaTypeOf(range);
  const sent = mediaTypeOf(type);
  const [start = '', end] = wanted.replace(/^\*\/\*$/, '*').split('*');
  return end === undefined ? wanted === sent : sent.startsWith(start) && sent.endsWith(end);
}

/** The most specific of those documented that covers this type. */
export function mediaFor(content: readonly Media[], contentType: string | undefined): Media | undefined {
  const sent = parametersOf(contentType);
  const ranked = content
    .filter(({ type }) => isWithin(contentType ?? '', type))
    .map((media) => ({ media, wanted: [...parametersOf(media.type)] }))
    .filter(({ wanted }) => wanted.every(([name, value]) => (sent.get(name) ?? value) === value))
    .map(({ media, wanted }) => {
      const met = wanted.filter(([name]) => sent.has(name)).length;
      return { media, wildcards: media.type.split('*').length, met, unmet: wanted.length - met };
    });
  return ranked.sort((a, b) => a.wildcards - b.wildcards || b.met - a.met || a.unmet - b.unmet)[0]?.media;
}

/** Whether a body of this type can be held against what is documented. XML and the like cannot. */
export function isCheckable({ type }: Media, contentType: string | undefined): boolean {
  return (
    kindOf(contentType) !== 'other' ||
    (type.startsWith('*') && !/xml|yaml|event-stream/i.test(contentType ?? ''))
  );
}

/** The parameters of a content type that say which body it is, such as a version. */
function parametersOf(contentType: string | undefined): Map<string, string> {
  const telling = [...headerParameters(contentType)].filter(
    ([name]) => name !== 'charset' && name !== 'boundary',
  );
  return new Map(telling.map(([name, value]) => [name, value.toLowerCase()]));
}
