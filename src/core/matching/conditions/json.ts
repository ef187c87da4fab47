import { refuseExtra } from '../../../platform/arguments.js';
import { readRootJSON, rootOf } from '../../../http/request/inner-parts.js';
import { eachDocument, type JSONBody, readJSON } from '../../../http/request/json-body.js';
import { roundedNumbers } from '../../../http/request/json-numbers.js';
import { type RequestRecord, undecided, type Unread } from '../../../http/request/request-record.js';
import { readText } from '../../../http/request/text-body.js';
import { closerOf, type Condition, HOLDS, MAX_MISMATCHES, type Mismatch, type Mode } from '../condition.js';
import { type Expected, expectJSON, hasPredicate, PRESENT } from '../expected.js';
import { compareJSON, type Strictness } from '../json/compare-json.js';
import { parseJSONPath } from '../json/json-path.js';
import { pathText, type Selector } from '../json/selector.js';
import { whyNoDocument } from './document.js';

export function jsonAt(path: unknown, given: readonly unknown[]): Condition {
  const selector = parseJSONPath(path, given.length > 0);
  const at = path as string;
  refuseExtra('withJSON', given.slice(1), 'It takes a path and one value.');
  const expected = given.length === 0 ? PRESENT : expectJSON(`withJSON('${at}'): the value`, given[0]);
  const isStructure = expected.type === 'object' || expected.type === 'array';

  return jsonCondition(at, expected, undefined, (body, mode) => {
    let closest: readonly Mismatch[] | undefined;
    const received: unknown[] = [];
    let receivedCount = 0;
    for (const { value, location } of selectIn(body, selector)) {
      // No value comes closer than by one difference, so the values after such a one need no explanation.
      const isExplained = mode !== 'screen' && closest?.length !== 1;
      const mismatches = isExplained
        ? compareJSON(expected, value, pathText(location), 'exact', mode)
        : compareJSON(expected, value, at, 'exact', mode === 'decide' ? mode : 'screen');
      if (mismatches.length === 0) return HOLDS;
      closest = closerOf(closest, mismatches);
      if (++receivedCount <= MAX_MISMATCHES) received.push(value);
    }
    if (!closest) {
      const doubt = doubtAboutPath(body, selector, expected);
      if (doubt) return [{ at, expected, ...doubt }];
      const [first] = eachDocument(body);
      return [{ at, expected, reached: mode === 'explain' ? selector.reach(first!) : undefined }];
    }
    return receivedCount > 1 && !isStructure ? [{ at, expected, received, receivedCount }] : closest;
  });
}

export function noJSONAt(path: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withoutJSON', extra, 'To rule out one value, give withJSON a predicate.');
  const selector = parseJSONPath(path, true);
  const condition = jsonCondition(path as string, undefined, undefined, (body) => {
    const [found] = selectIn(body, selector);
    if (found) return [{ at: pathText(found.location), received: [found.value] }];
    const doubt = doubtAboutPath(body, selector, PRESENT);
    return doubt ? [{ at: path as string, ...doubt }] : HOLDS;
  });
  return {
    ...condition,
    check: (request, ...rest) =>
      request.body.length === 0 && request.bodyFault === undefined
        ? HOLDS
        : condition.check(request, ...rest),
  };
}

/** The doubt about a path that selects nothing, but would select what is expected if it were read another way. */
function doubtAboutPath(body: JSONBody, selector: Selector, expected: Expected): Unread | undefined {
  for (const document of eachDocument(body)) {
    if (typeof document.root !== 'object') continue;
    for (const { value, path } of selector.lookalikes?.(document) ?? []) {
      if (compareJSON(expected, value, '', 'exact', 'screen').length === 0)
        return undecided(
          `the path selects nothing as it is written, but the body has ${path}; write that as the path`,
        );
    }
  }
  return undefined;
}

function selectIn(body: JSONBody, selector: Selector): ReturnType<Selector['select']> {
  return body.whole.cause === undefined ? selector.select(body.whole.value) : selectInLines(body, selector);
}

function* selectInLines(body: JSONBody, selector: Selector): ReturnType<Selector['select']> {
  for (const document of eachDocument(body)) for (const found of selector.select(document)) yield found;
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
  return jsonCondition('', expected, exact ? undefined : 'including', (body, mode) =>
    compareJSONBody(expected, body, '', strictness, mode),
  );
}

/** JSON lines are an array, and a single line is itself too. */
export function compareJSONBody(
  expected: Expected,
  { whole, lines }: JSONBody,
  at: string,
  strictness: Strictness,
  mode: Mode,
): readonly Mismatch[] {
  const alone =
    whole.cause === undefined ? compareJSON(expected, whole.value.root, at, strictness, mode) : undefined;
  if (alone && (alone.length === 0 || !lines)) return alone;
  const asArray = compareJSON(expected, lines!.root, at, strictness, mode);
  return alone && asArray.length > 0 && expected.type !== 'array' ? alone : asArray;
}

function jsonCondition(
  subject: string,
  expected: Expected | undefined,
  qualifier: string | undefined,
  compare: (body: JSONBody, mode: Mode) => readonly Mismatch[],
): Condition {
  return {
    kind: 'json',
    subject,
    expected,
    qualifier,
    readsBody: true,
    hasPredicate: expected !== undefined && hasPredicate(expected),
    check(request, mode) {
      const body = request.read(readRootJSON);
      if (body.cause !== undefined) {
        const holds = (part: JSONBody): boolean => compare(part, 'screen').every((it) => it.undecided);
        return [{ at: subject, expected, ...whyNoDocument(request, body, readJSON, holds) }];
      }
      const mismatches = compare(body.value, mode);
      if (mode === 'screen') return mismatches;
      const spellings = (): ReadonlyMap<number, string> => request.read(readSpellings);
      return mismatches.map((mismatch) => ({ ...mismatch, spellings }));
    },
  };
}

function readSpellings(request: RequestRecord): ReadonlyMap<number, string> {
  const root = rootOf(request);
  const text = root.cause === undefined ? readText(root.value) : root;
  return roundedNumbers(text.cause === undefined ? text.value : '');
}
