import { some } from '../../reporting/text.js';
import { readForm } from '../../request/form-body.js';
import { mediaTypeOf } from '../../request/header-parameters.js';
import { documentsOf, readJSON, wholeJSON } from '../../request/json-body.js';
import { readParts } from '../../request/multipart.js';
import type { Unread } from '../../request/request-record.js';
import { type Content, contentTypeOf, readText } from '../../request/text-body.js';
import { everyBranch, mayBe, mayBeStructure, withInner } from '../reading/applicable.js';
import { checkValue } from './check-value.js';
import type { Findings } from './findings.js';
import { fromText } from './from-text.js';
import type { Media, Message } from '../reading/operation.js';
import { readFields } from './parameters.js';

export type BodyKind = 'json' | 'lines' | 'form' | 'text' | 'other';

export function kindOf(contentType: string | undefined): BodyKind {
  const type = mediaTypeOf(contentType);
  if (/[/+](?:x-)?(?:ndjson|jsonl|json-?lines)$/.test(type)) return 'lines';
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

/** Gives what is documented for the content's type, or adds a breach. */
export function checkType(
  { content, place }: Message,
  contentType: string | undefined,
  findings: Findings,
): Media | undefined {
  findings.kinds.add('type');
  const media = mediaFor(content, contentType);
  if (media) return media;
  const wanted = some(content, 6, ({ type }) => type);
  findings.add(
    'type',
    `Content-Type: expected ${wanted}, ${contentType ? `received ${contentType}` : 'but it is missing'}`,
    place,
  );
  return undefined;
}

export function checkBody(media: Media, content: Content, findings: Findings): void {
  const { schema, itemSchema, place } = media;
  const kind = kindOf(contentTypeOf(content));
  const check = (value: unknown, against = schema, at = ''): void =>
    findings.addViolations('body', against ? checkValue(against, value, at, findings.exact) : []);
  const refuse = ({ cause, undecided }: Unread): void =>
    undecided
      ? void findings.unchecked.push({ kind: 'body', text: cause })
      : findings.add('body', cause, place);
  if (schema?.isBinary) return;
  const all = withInner(schema ? [schema] : [], everyBranch);
  const isStructure = mayBeStructure(all);

  if (kind === 'json') {
    const json = wholeJSON(readJSON(content));
    return json.cause === undefined ? check(json.value.root) : refuse(json);
  }
  if (kind === 'lines') {
    const json = readJSON(content);
    if (json.cause !== undefined) return refuse(json);
    const lines = documentsOf(json.value).map(({ root }) => root);
    if (mayBe('array', all)) check(lines);
    // Before 3.2 there was no way to describe one line but as the body.
    const each = itemSchema ?? (isStructure && !mayBe('array', all) ? schema : undefined);
    if (each) lines.forEach((line, i) => check(line, each, `[${i}]`));
  } else if (kind === 'form') {
    const form = readForm(content);
    if (form.cause !== undefined) return refuse(form);
    // Parts with no name, as in `multipart/related`, are no properties of an object.
    const parts = /form-data|urlencoded/i.test(mediaTypeOf(contentTypeOf(content)))
      ? undefined
      : readParts(content);
    if (parts && parts.cause === undefined && parts.value.length > form.value.length) return;
    const { value, fault } = readFields(form.value, media);
    if (fault === undefined) check(value);
    else refuse({ cause: fault });
    for (const [name, file] of form.value) {
      const encoding = media.encodingOf(name);
      const wanted = encoding?.text('contentType');
      if (
        typeof file === 'string' ||
        !wanted ||
        wanted.split(',').some((it) => isWithin(file.contentType, it))
      )
        continue;
      if (mediaTypeOf(wanted) !== 'application/octet-stream')
        findings.add(
          'body',
          `${name}: expected a part of the type ${wanted}, received ${file.contentType}`,
          encoding!,
        );
    }
  } else if (kind === 'text' && schema && (!isStructure || media.type.includes('*'))) {
    const text = readText(content);
    if (text.cause === undefined) check(fromText([['', text.value]], [schema]));
    else refuse(text);
  }
}
