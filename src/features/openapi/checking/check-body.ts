import { some } from '../../../core/reporting/text.js';
import { type Form, readForm } from '../../../http/request/form-body.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { eachDocument, parseJSON, readJSON, wholeJSON } from '../../../http/request/json-body.js';
import { isMultipart, readParts } from '../../../http/request/multipart.js';
import type { Unread } from '../../../http/request/request-record.js';
import { type Content, contentTypeOf, readText } from '../../../http/request/text-body.js';
import { allUnder, everyBranch, mayBe, mayBeStructure, withInner } from '../reading/applicable.js';
import { isCheckable, isWithin, kindOf, mediaFor, RECORD_SEPARATOR } from '../reading/media-types.js';
import type { Media, Message } from '../reading/operation.js';
import type { Schema } from '../reading/schema.js';
import { checkValue } from './check-value.js';
import type { Findings } from './findings.js';
import { fromText } from './from-text.js';
import { readFields } from './parameters.js';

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
  const sent = contentType ? `received ${contentType}` : 'but it is missing';
  findings.add('type', `Content-Type: expected ${wanted}, ${sent}`, place);
  return undefined;
}

export function checkBody(media: Media, content: Content, findings: Findings): void {
  if (media.schema?.isBinary || !isCheckable(media, contentTypeOf(content))) return;
  new BodyCheck(media, content, findings)[kindOf(contentTypeOf(content))]();
}

/** One body against its documentation, with a method for each kind of body. */
class BodyCheck {
  readonly #all: readonly Schema[];
  readonly #media: Media;
  readonly #content: Content;
  readonly #findings: Findings;

  constructor(media: Media, content: Content, findings: Findings) {
    this.#media = media;
    this.#content = content;
    this.#findings = findings;
    this.#all = withInner(media.schema ? [media.schema] : [], everyBranch);
  }

  json(): void {
    const json = wholeJSON(readJSON(this.#content));
    if (json.cause === undefined) this.#check(json.value.root);
    else this.#refuse(json);
  }

  lines(): void {
    const json = readJSON(this.#content);
    if (json.cause !== undefined) return this.#refuse(json);
    this.#checkSequence(Array.from(eachDocument(json.value), ({ root }) => root));
  }

  records(): void {
    const text = readText(this.#content);
    if (text.cause !== undefined) return this.#refuse(text);
    const [before = '', ...records] = text.value.split(RECORD_SEPARATOR);
    if (before !== '') return this.#refuse({ cause: 'a JSON text sequence must start with the byte 1E' });
    const items: unknown[] = [];
    for (const record of records.filter((it) => it !== '')) {
      const json = parseJSON(record);
      if (json.cause !== undefined)
        return this.#refuse({ ...json, cause: `in record ${items.length + 1}, ${json.cause}` });
      items.push(json.value.root);
    }
    this.#checkSequence(items);
  }

  form(): void {
    const form = readForm(this.#content);
    if (form.cause !== undefined) return this.#refuse(form);
    if (hasUnnamedParts(this.#content, form.value)) return;
    const { value, fault } = readFields(form.value, this.#media);
    if (fault === undefined) this.#check(value);
    else this.#refuse({ cause: fault });
    for (const [name, field] of form.value) {
      if (typeof field !== 'string') this.#checkPartType(name, field.contentType);
      else if (isMultipart(this.#content)) this.#refuseTextForFile(name);
    }
  }

  text(): void {
    const { schema } = this.#media;
    if (!schema) return;
    const text = readText(this.#content);
    if (text.cause === undefined) this.#check(fromText([['', text.value]], [schema], 'may be JSON'));
    else this.#refuse(text);
  }

  /** Under a wildcard, bytes of any kind are fine for a string, but not for a structure. */
  other(): void {
    if (mayBeStructure(this.#all)) this.text();
  }

  #checkSequence(items: readonly unknown[]): void {
    const describesAllItems = mayBe('array', this.#all);
    if (describesAllItems) this.#check(items);
    // Before 3.2 there was no way to describe one item but as the body.
    const describesOneItem = !describesAllItems && mayBe('object', this.#all);
    const each = this.#media.itemSchema ?? (describesOneItem ? this.#media.schema : undefined);
    if (each) items.forEach((item, i) => this.#check(item, each, `[${i}]`));
  }

  #refuseTextForFile(name: string): void {
    const own = withInner(allUnder(this.#all, name.replace(/\[\d*\]$/, '')), everyBranch);
    const choices = [...own, ...withInner(allUnder(own, 0), everyBranch)];
    const scalars = choices.filter(({ rules }) =>
      rules.type?.some((type) => type !== 'array' && type !== 'null'),
    );
    const [file] = scalars;
    if (file && scalars.every((it) => it.isBinary))
      this.#findings.add('body', `${name}: expected a file, received a text field (format)`, file.place);
  }

  #checkPartType(name: string, sent: string): void {
    const encoding = this.#media.encodingOf(name);
    const wanted = encoding?.text('contentType');
    if (!encoding || !wanted || mediaTypeOf(wanted) === 'application/octet-stream') return;
    if (wanted.split(',').some((range) => isWithin(sent, range))) return;
    this.#findings.add('body', `${name}: expected a part of the type ${wanted}, received ${sent}`, encoding);
  }

  #check(value: unknown, schema = this.#media.schema, at = ''): void {
    this.#findings.addViolations('body', schema ? checkValue(schema, value, at, this.#findings.exact) : []);
  }

  #refuse({ cause, undecided }: Unread): void {
    if (undecided) this.#findings.unchecked.push({ kind: 'body', text: cause });
    else this.#findings.add('body', cause, this.#media.place);
  }
}

/** Parts with no name, as in `multipart/related`, are no properties of an object. */
function hasUnnamedParts(content: Content, form: Form): boolean {
  if (/form-data|urlencoded/i.test(mediaTypeOf(contentTypeOf(content)))) return false;
  const parts = readParts(content);
  return parts.cause === undefined && parts.value.length > form.length;
}
