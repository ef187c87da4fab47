import { textOfUnnamedFile } from '../request/form-body.js';
import type { Reading, RequestRecord } from '../request/request-record.js';
import { type Fields, valuesNamed } from '../request/url-encoded.js';
import { acceptsText, complaintAbout } from './compare-value.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from './condition.js';
import { type Expected, expectText, hasPredicate } from './expected.js';

/** A part of a request that holds values by name, such as the query. */
export interface Source {
  readonly kind: string;
  readonly readsBody: boolean;
  fields(request: RequestRecord): Reading<Fields<unknown>>;
  /** The texts to try, where a value may be meant in more than one way. */
  readings?(values: string[]): string[];
}

/** As `expectText`, but an array stands for exactly these values, in order. */
export function expectTextOrList(what: string, given: readonly unknown[]): Expected {
  const [value] = given;
  if (!Array.isArray(value)) return expectText(what, given);
  return { type: 'array', items: Array.from(value, (item, i) => expectText(`${what} at [${i}]`, [item])) };
}

/** Holds if a value of that name matches or, with nothing expected, if there is none. */
export function namedValue(source: Source, name: string, expected?: Expected): Condition {
  return {
    kind: source.kind,
    subject: name,
    expected,
    readsBody: source.readsBody,
    hasPredicate: expected !== undefined && hasPredicate(expected),
    check(request, mode): readonly Mismatch[] {
      const fields = source.fields(request);
      if (fields.cause !== undefined) return [{ at: name, expected, ...fields }];
      const values = valuesNamed(fields.value, name);
      if (expected ? holds(source, expected, values, mode) : values.length === 0) return HOLDS;
      const unread = expected && values.map(textOf).find((text) => text?.cause !== undefined);
      if (unread) return [{ at: name, expected, ...unread }];
      if (values.length === 0) {
        return [{ at: name, expected, beside: mode === 'explain' ? fields.value.map(([it]) => it) : [] }];
      }
      const cause = expected && complaintAbout(expected, values[0], mode);
      return [{ at: name, expected, received: expected?.type === 'array' ? [values] : values, cause }];
    },
  };
}

/** Nothing for a file. */
function textOf(value: unknown): Reading<string> | undefined {
  return typeof value === 'string' ? { value } : textOfUnnamedFile.get(value as object);
}

function holds(source: Source, expected: Expected, values: unknown[], mode: Mode): boolean {
  if (expected.type === 'present') return values.length > 0;
  if (expected.type === 'array') {
    const { items } = expected;
    return items.length === values.length && items.every((item, i) => holds(source, item, [values[i]], mode));
  }
  const texts = values.flatMap((value) => {
    const text = textOf(value);
    return text && text.cause === undefined ? text.value : [];
  });
  return (source.readings?.(texts) ?? texts).some((text) => acceptsText(expected, text, mode));
}
