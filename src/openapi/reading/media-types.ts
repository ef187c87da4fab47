import { mediaTypeOf } from '../../request/header-parameters.js';
import { isJSONLinesType } from '../../request/json-body.js';
import type { Media } from './operation.js';

export type BodyKind = 'json' | 'lines' | 'form' | 'text' | 'other';

export function kindOf(contentType: string | undefined): BodyKind {
  const type = mediaTypeOf(contentType);
  if (isJSONLinesType(type)) return 'lines';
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
  const plain = (type = ''): string => type.toLowerCase().replaceAll(' ', '');
  const score = ({ type }: Media): number =>
    plain(type) === plain(contentType) ? -1 : type.split('*').length;
  return content
    .filter(({ type }) => isWithin(contentType ?? '', type))
    .sort((a, b) => score(a) - score(b))[0];
}
