import { textOfUnnamedFile } from '../../http/request/form-body.js';
import type { Reading, RequestRecord } from '../../http/request/request-record.js';
import { type Fields, valuesNamed } from '../../http/request/url-encoded.js';
import { acceptsText, complaintAbout } from './compare-value.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from './condition.js';
import { type Expected, hasPredicate } from './expected.js';

/** A part of a request that holds values by name, such as the query. */
export interface Source {
  readonly kind: string;
  readonly readsBody: boolean;
  fields(request: RequestRecord): Reading<Fields<unknown>>;
  /** The texts to try, where a value may be meant in more than one way. */
  readings?(values: string[]): string[];
}

/** Holds if a value of that name matches or, with nothing expected, if there is none. */
export function namedValue(source: Source, name: string, expected?: Expected): Condition {
  return fieldCondition(source, name, expected, (fields, mode) => {
    const values = valuesNamed(fields, name);
    if (expected) return compareValues(source, name, expected, values, fields, mode);
    return values.length === 0 ? HOLDS : [{ at: name, received: values }];
  });
}

export function fieldCondition(
  source: Source,
  subject: string,
  expected: Expected | undefined,
  compare: (fields: Fields<unknown>, mode: Mode) => readonly Mismatch[],
): Condition {
  return {
    kind: source.kind,
    subject,
    expected,
    readsBody: source.readsBody,
    hasPredicate: expected !== undefined && hasPredicate(expected),
    check(request, mode) {
      const fields = source.fields(request);
      return fields.cause === undefined
        ? compare(fields.value, mode)
        : [{ at: subject, expected, ...fields }];
    },
  };
}

/** One of the values must match. `beside` are the fields among which they were looked for. */
export function compareValues(
  source: Source,
  at: string,
  expected: Expected,
  values: readonly unknown[],
  beside: Fields<unknown>,
  mode: Mode,
): readonly Mismatch[] {
  if (values.length === 0)
    return [{ at, expected, beside: mode === 'explain' ? beside.map(([it]) => it) : [] }];
  if (expected.type === 'present') return HOLDS;
  const readings = values.map(textOf);
  const texts = readings.flatMap((text) => (text && text.cause === undefined ? text.value : []));
  if ((source.readings?.(texts) ?? texts).some((text) => acceptsText(expected, text, mode))) return HOLDS;
  const unread = readings.find((text) => text?.cause !== undefined);
  if (unread) return [{ at, expected, ...unread }];
  return [{ at, expected, received: values, cause: complaintAbout(expected, values[0], mode) }];
}

/** A field's text. A file has none, unless it may have been meant as a field. */
export function textOf(value: unknown): Reading<string> | undefined {
  return typeof value === 'string' ? { value } : textOfUnnamedFile(value as object);
}
