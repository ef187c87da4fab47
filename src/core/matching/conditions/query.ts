import { refuseExtra, requireEntries, requireString } from '../../../platform/arguments.js';
import { readQuery } from '../../../http/request/url-encoded.js';
import type { Condition } from '../condition.js';
import { literal } from '../expected.js';
import type { Source } from '../named-values.js';
import { field, nestedField, noField, onlyFields } from '../nested-fields.js';

const QUERY: Source = {
  kind: 'query',
  readsBody: false,
  fields: (request) => ({ value: request.read(readQuery) }),
};

export function queryParam(name: unknown, given: readonly unknown[]): Condition {
  const subject = requireString('withQueryParam: the name', name);
  refuseExtra('withQueryParam', given.slice(1), 'Put several values in an array.');
  return nestedField(QUERY, 'withQueryParam', subject, given);
}

export function onlyQueryParams(values: unknown, extra: readonly unknown[]): Condition[] {
  refuseExtra('withOnlyQueryParams', extra);
  return onlyFields(QUERY, 'withOnlyQueryParams', values);
}

export function queryParams(values: unknown): Condition[] {
  return requireEntries('withQueryParams: the argument', values).map(([name, value]) =>
    queryParam(name, [value]),
  );
}

export function noQueryParam(name: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withoutQueryParam', extra, 'To rule out one value, give withQueryParam a predicate.');
  const subject = requireString('withoutQueryParam: the name', name);
  if (!/^\w+=/.test(subject)) return noField(QUERY, subject);
  throw new TypeError(
    `withoutQueryParam takes a name, but '${subject}' has a value. To rule out one value, give withQueryParam a predicate.`,
  );
}

/** A pair from the query of a declared path, where `*` is an ordinary character. */
export function literalQueryParam(name: string, value: string): Condition {
  return field(QUERY, name, literal(value), false);
}
