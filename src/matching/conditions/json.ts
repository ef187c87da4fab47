import { refuseExtra } from '../../platform/arguments.js';
import { type JSONDocument, readJSON } from '../../request/json-body.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from '../condition.js';
import { type Expected, expectJSON, hasPredicate, PRESENT } from '../expected.js';
import { compareJSON, type Strictness } from '../json/compare-json.js';
import { parseJSONPath } from '../json/json-path.js';
import { pathText } from '../json/selector.js';

export function jsonAt(path: unknown, given: readonly unknown[]): Condition {
  const selector = parseJSONPath(path, given.length > 0);
  const at = path as string;
  refuseExtra('withJSON', given.slice(1), 'It takes a path and one value.');
  const expected = given.length === 0 ? PRESENT : expectJSON(`withJSON('${at}'): the value`, given[0]);
  const isStructure = expected.type === 'object' || expected.type === 'array';

  return jsonCondition(at, expected, undefined, (document, mode) => {
    let closest: readonly Mismatch[] | undefined;
    let received: unknown[] | undefined;
    for (const { value, location } of selector.select(document)) {
      const mismatches = compareJSON(
        expected,
        value,
        mode === 'screen' ? at : pathText(location),
        'exact',
        mode,
      );
      if (mismatches.length === 0) return HOLDS;
      if (!closest || mismatches.length < closest.length) closest = mismatches;
      if (mode !== 'screen') (received ??= []).push(value);
    }
    if (!closest)
      return [{ at, expected, reached: mode === 'explain' ? selector.reach(document) : undefined }];
    return received && received.length > 1 && !isStructure ? [{ at, expected, received }] : closest;
  });
}

export function jsonBody(value: unknown, strictness: Strictness): Condition {
  const exact = strictness === 'exact';
  const call = exact ? 'withJSONBody' : 'withJSONIncluding';
  if (typeof value === 'string' && /^\s*(?:\{.*\}|\[.*\])\s*$/s.test(value)) {
    throw new TypeError(
      `${call} takes a value, not JSON text. Pass JSON.parse(text), or compare text with withBody.`,
    );
  }
  const expected = expectJSON(`${call}: the value`, value);
  return jsonCondition('', expected, exact ? undefined : 'including', (document, mode) =>
    compareJSON(expected, document.root, '', strictness, mode),
  );
}

function jsonCondition(
  subject: string,
  expected: Expected,
  qualifier: string | undefined,
  compare: (document: JSONDocument, mode: Mode) => readonly Mismatch[],
): Condition {
  return {
    kind: 'json',
    subject,
    expected,
    qualifier,
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      const document = request.read(readJSON);
      return document.cause === undefined
        ? compare(document.value, mode)
        : [{ at: subject, expected, cause: document.cause }];
    },
  };
}
