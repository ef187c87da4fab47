import {
  refuseExtra,
  requireEntries,
  requireHeaderName,
  requireOptions,
} from '../../../platform/arguments.js';
import { readAllParts } from '../../../http/request/inner-parts.js';
import { readJSON } from '../../../http/request/json-body.js';
import type { Part } from '../../../http/request/multipart.js';
import { undecided } from '../../../http/request/request-record.js';
import { contentOf, readText } from '../../../http/request/text-body.js';
import { valuesNamed } from '../../../http/request/url-encoded.js';
import { allOf, closerOf, type Condition, doubted, HOLDS, type Mismatch, type Mode } from '../condition.js';
import {
  type Expected,
  expectJSON,
  expectText,
  expectTextOrBytes,
  hasPredicate,
  PRESENT,
} from '../expected.js';
import { maySpell } from '../name-spellings.js';
import { compareValues } from '../named-values.js';
import type { JSONMatch, Named, TextMatch } from '../values.js';
import { compareContent } from './body.js';
import { HEADERS } from './header.js';
import { compareJSONBody } from './json.js';

/** What a part of a multipart body is matched with. What is left out may be anything. */
export interface PartMatch {
  name?: TextMatch;
  contentType?: TextMatch;
  headers?: Named<TextMatch>;
  /** Bytes are compared with the part's bytes, anything else with its text. */
  content?: TextMatch | Uint8Array;
  /** What the part's JSON includes, as for `withJSONIncluding`. */
  json?: JSONMatch;
}

type Check = (part: Part, mode: Mode) => readonly Mismatch[];

export function part(details: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withPart', extra, 'Call it once for each part.');
  const given = requireOptions('withPart: the argument', details, [
    'name',
    'contentType',
    'headers',
    'content',
    'json',
  ]);
  const checks = Object.entries(given).flatMap(([key, value]) => checksFor(key, value));
  const expected: Expected =
    checks.length > 0 ? { type: 'object', entries: new Map(checks.map(([key, it]) => [key, it])) } : PRESENT;
  return {
    kind: 'part',
    subject: '',
    expected,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      const all = request.read(readAllParts);
      if (all.cause !== undefined) return [{ at: '', expected, ...all }];
      let closest: readonly Mismatch[] | undefined;
      for (const { place, part: sent } of all.value.parts) {
        const mismatches = allOf((pass) => checks.flatMap(([, , check]) => check(sent, pass)), mode);
        if (mismatches.length === 0) return HOLDS;
        closest = closerOf(
          closest,
          mismatches.map((it) => ({ ...it, at: `#${place} ${it.at}` })),
        );
      }
      if (all.value.unread) return [{ at: '', expected, ...all.value.unread }];
      return closest ?? [{ at: '', expected, cause: 'the body has no parts' }];
    },
  };
}

function checksFor(key: string, value: unknown): [label: string, expected: Expected, check: Check][] {
  const what = `withPart: ${key}`;
  const textCheck = (
    label: string,
    wanted: unknown,
    valuesOf: (part: Part) => string[],
  ): [string, Expected, Check] => {
    const expected = expectText(`withPart: ${label}`, [wanted]);
    return [
      label,
      expected,
      (sent, mode) => compareValues(HEADERS, label, expected, valuesOf(sent), [], mode),
    ];
  };
  if (key === 'name') {
    const [label, expected, asWritten] = textCheck(key, value, ({ name }) =>
      name === undefined ? [] : [name],
    );
    const check: Check = (sent, mode) => {
      const { name = '' } = sent;
      if (typeof value !== 'string' || name === value || !maySpell(name, value)) return asWritten(sent, mode);
      return [{ at: label, expected, ...undecided(`it was sent as ${name}; to match that, give that name`) }];
    };
    return [[label, expected, check]];
  }
  if (key === 'contentType')
    return [textCheck(key, value, ({ contentType }) => [contentType ?? 'text/plain'])];
  if (key === 'headers') {
    return requireEntries(what, value).map(([name, wanted]) => {
      const header = requireHeaderName(what, name).toLowerCase();
      return textCheck(header, wanted, ({ headers }) => valuesNamed(headers, header));
    });
  }
  const expected = key === 'content' ? expectTextOrBytes(what, value) : expectJSON(what, value);
  const compare: Check = ({ content, contentType }, mode) => {
    const sent = contentOf(content, contentType);
    if (key === 'content') return compareContent(key, expected, content, () => readText(sent), mode);
    const body = readJSON(sent);
    return body.cause === undefined
      ? compareJSONBody(expected, body.value, key, 'including', mode)
      : [{ at: key, expected, ...body }];
  };
  return [[key, expected, (sent, mode) => doubted(compare(sent, mode), sent.codingFault)]];
}
