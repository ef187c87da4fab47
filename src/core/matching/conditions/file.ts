import { refuseExtra, requireOptions, requireString } from '../../../platform/arguments.js';
import { decodeText } from '../../../http/request/charset.js';
import { codingFaultOfFile, fileOf, readForm } from '../../../http/request/form-body.js';
import { charsetOf } from '../../../http/request/header-parameters.js';
import { readAllParts } from '../../../http/request/inner-parts.js';
import { undecided } from '../../../http/request/request-record.js';
import { contentOf } from '../../../http/request/text-body.js';
import { valuesNamed } from '../../../http/request/url-encoded.js';
import type { UploadedFile } from '../../../http/request/web-mock-request.js';
import { acceptsText } from '../compare-value.js';
import { allOf, closerOf, type Condition, doubted, HOLDS, type Mismatch, type Mode } from '../condition.js';
import { type Expected, expectText, expectTextOrBytes, hasPredicate, PRESENT } from '../expected.js';
import { maySpell } from '../name-spellings.js';
import type { TextMatch } from '../values.js';
import { compareContent } from './body.js';

/** What an uploaded file is matched with. What is left out may be anything. */
export interface FileMatch {
  filename?: TextMatch;
  contentType?: TextMatch;
  /** Bytes are compared with the file's bytes, anything else with its text. */
  content?: TextMatch | Uint8Array;
}

export function file(name: unknown, given: readonly unknown[]): Condition {
  const at = requireString('withFile: the name of a field', name);
  refuseExtra('withFile', given.slice(1), 'It takes a name and { filename, contentType, content }.');
  const details = requireOptions('withFile: the second argument', given.length > 0 ? given[0] : {}, [
    'filename',
    'contentType',
    'content',
  ]);
  const entries = new Map<string, Expected>();
  for (const [key, value] of Object.entries(details)) {
    const what = `withFile('${at}'): ${key}`;
    entries.set(key, key === 'content' ? expectTextOrBytes(what, value) : expectText(what, [value]));
  }
  const expected: Expected = entries.size > 0 ? { type: 'object', entries } : PRESENT;

  function compare(upload: UploadedFile, mode: Mode): Mismatch[] {
    return [...entries].flatMap(([key, part]) => {
      if (key === 'content') {
        const { content, contentType } = upload;
        const mismatches = compareContent(
          `${at} content`,
          part,
          content,
          () => decodeText(content, charsetOf(contentType)),
          mode,
        );
        return doubted(mismatches, codingFaultOfFile(upload));
      }
      const text = upload[key as 'filename' | 'contentType'];
      return acceptsText(part, text, mode) ? [] : { at: `${at} ${key}`, expected: part, received: [text] };
    });
  }

  return {
    kind: 'file',
    subject: at,
    expected,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      const form = request.read(readForm);
      if (form.cause !== undefined) return [{ at, expected, ...form }];
      const values = valuesNamed(form.value, at);
      let closest: readonly Mismatch[] | undefined;
      for (const upload of values.flatMap(filesIn)) {
        const mismatches = allOf((pass) => compare(upload, pass), mode);
        if (mismatches.length === 0) return HOLDS;
        closest = closerOf(closest, mismatches);
      }
      const fits = (upload: UploadedFile): boolean => compare(upload, 'screen').every((it) => it.undecided);
      const [bracketed] =
        form.value.find(([sent, value]) => sent !== at && maySpell(sent, at) && filesIn(value).some(fits)) ??
        [];
      if (bracketed)
        return [{ at, expected, ...undecided(`it was sent as ${bracketed}; to match that, give that name`) }];
      if (values.length === 0) return [{ at, expected, beside: form.value.map(([it]) => it) }];
      return closest ?? [{ at, expected, received: values, cause: 'a plain field, not a file' }];
    },
  };
}

/** A field may hold several files, as a multipart body of its own (RFC 2388). */
function filesIn(value: string | UploadedFile): UploadedFile[] {
  if (typeof value === 'string') return [];
  const inner = readAllParts(contentOf(value.content, value.contentType));
  return inner.cause === undefined ? [value, ...inner.value.parts.map(({ part }) => fileOf(part))] : [value];
}
