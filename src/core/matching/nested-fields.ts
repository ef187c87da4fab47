import { requireEntries, wrongArgument } from '../../platform/arguments.js';
import { clip } from '../../platform/clip.js';
import { isRecord } from '../../platform/kinds.js';
import { undecided } from '../../http/request/request-record.js';
import { type Fields, valuesNamed } from '../../http/request/url-encoded.js';
import { isUnder } from './bracketed-names.js';
import { FieldComparison, surplus } from './compare-fields.js';
import { allOf, type Condition, HOLDS, type Mismatch, type Mode } from './condition.js';
import { type Expected, expectText, isMatcher, listOf, PRESENT } from './expected.js';
import { isNested, maySpell, underAnySpelling } from './name-spellings.js';
import { compareValues, fieldCondition, type Source } from './named-values.js';

const RESPELLED = 'that may be another spelling of an expected name; give the name as it was sent';

/** A condition on a query parameter or form field, whose value may be a list or an object. */
export function nestedField(
  source: Source,
  call: string,
  name: string,
  given: readonly unknown[],
): Condition {
  const expected = given.length === 0 ? expectText('', given) : expectField(call, name, given[0], false);
  return field(source, name, expected, false);
}

/** Holds if neither the name nor a bracketed name under it was sent. */
export function noField(source: Source, name: string): Condition {
  return fieldCondition(source, name, undefined, (fields) => {
    const found = fields.find(([sent]) => isUnder(sent, name));
    if (found) return [{ at: found[0], received: valuesNamed(fields, found[0]) }];
    const cause = otherSpelling(source, name, PRESENT, fields);
    return cause === undefined ? HOLDS : [{ at: name, ...undecided(cause) }];
  });
}

/** A condition for each value, and one that allows no other name. */
export function onlyFields(source: Source, call: string, values: unknown): Condition[] {
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of requireEntries(`${call}: the argument`, values))
    byName.set(String(name), [...(byName.get(String(name)) ?? []), value]);
  const entries = new Map(
    [...byName].map(([name, all]) => [name, expectField(call, name, all.length > 1 ? all : all[0], true)]),
  );
  const names = [...entries.keys()];
  const noOthers = fieldCondition(
    source,
    names.length > 0 ? `all but ${names.join(', ')}` : 'all',
    undefined,
    (fields) => {
      // What stands under an expected name is for the condition on that name to judge.
      const isExpected = (sent: string): boolean => names.some((name) => isUnder(sent, name));
      const others = fields.filter(([sent]) => !isExpected(sent));
      const mismatches = surplus('', others);
      const missing = names.filter((name) => !fields.some(([sent]) => isUnder(sent, name)));
      const mayBeMeant = others.every(([sent]) => missing.some((name) => maySpell(sent, name)));
      return mayBeMeant ? mismatches.map((it) => ({ ...it, ...undecided(RESPELLED) })) : mismatches;
    },
  );
  const allows = ({ subject, expected }: Condition): boolean => {
    const only = entries.get(subject);
    if (only?.type === 'literal' && expected?.type === 'literal')
      return String(only.value) === String(expected.value);
    return names.some((name) => isUnder(subject, name) || isUnder(name, subject));
  };
  return [
    ...[...entries].map(([name, expected]) => field(source, name, expected, true)),
    { ...noOthers, allows },
  ];
}

function isStructure({ type }: Expected): boolean {
  return type === 'array' || type === 'object';
}

function expectField(
  call: string,
  name: string,
  value: unknown,
  exact: boolean,
  at = '',
  parents: unknown[] = [],
): Expected {
  const what = `${call}('${name}'): the value${at && ` at ${at}`}`;
  if (parents.includes(value)) throw new TypeError(`${what} contains itself.`);
  const inner = (key: string | number, item: unknown): Expected =>
    expectField(call, name, item, exact, `${at}[${key}]`, [...parents, value]);
  const list = listOf(value);
  if (list) return { ...list, type: 'array', items: list.items.map((item, i) => inner(i, item)) };
  if (!isRecord(value) || isMatcher(value)) return expectText(what, [value]);
  const entries = new Map(Object.entries(value).map(([key, item]) => [key, inner(key, item)]));
  if (entries.size > 0 || exact) return { type: 'object', entries };
  throw wrongArgument(
    what,
    'an object with at least one key',
    value,
    'An empty one is never sent, and would check nothing.',
  );
}

export function field(source: Source, name: string, expected: Expected, exact: boolean): Condition {
  return fieldCondition(source, name, expected, (all, mode) => {
    const mismatches = compareAsWritten(source, name, expected, exact, all, mode);
    if (mismatches.length === 0 || mismatches[0]!.undecided || mode === 'decide') return mismatches;
    const cause = otherSpelling(source, name, expected, all, exact);
    return cause === undefined ? mismatches : [{ at: name, expected, ...undecided(cause) }];
  });
}

function compareAsWritten(
  source: Source,
  name: string,
  expected: Expected,
  exact: boolean,
  all: Fields<unknown>,
  mode: Mode,
): readonly Mismatch[] {
  if (!exact && !isStructure(expected) && expected.type !== 'present')
    return compareValues(source, name, expected, valuesNamed(all, name), all, mode);
  // A plain list means the values of that very name, so that `id[]` and `id` stay two parameters.
  const isPlainList = !exact && expected.type === 'array' && !expected.items.some(isStructure);
  const fields = all.filter(([sent]) => (isPlainList ? sent === name : isUnder(sent, name)));
  const mismatches = allOf(
    (pass) =>
      new FieldComparison(source, { exact, anySpelling: false }, pass, all).compare(
        name,
        expected,
        fields,
        name.length,
      ),
    mode,
  );
  if (!isPlainList || mismatches.length === 0 || mismatches[0]!.undecided) return mismatches;
  if (fields.length === 0) return compareValues(source, name, expected, [], all, mode);
  return [{ at: name, expected, received: [valuesNamed(fields, name)] }];
}

/** Says so if the expected value was sent in a spelling that the condition does not read. */
function otherSpelling(
  source: Source,
  name: string,
  expected: Expected,
  all: Fields<unknown>,
  exact = false,
): string | undefined {
  // To ask whether `id[]` was sent is to ask about that very spelling.
  if (expected.type === 'present' && name.endsWith('[]')) return undefined;
  if (!isStructure(expected) && !isNested(name) && !all.some(([sent]) => isNested(sent))) return undefined;
  const mayBeJoined = (value: unknown): boolean =>
    isStructure(expected) && typeof value === 'string' && value.includes(',');
  const respelled: Fields<unknown>[number][] = [];
  const shown: string[] = [];
  let readsDifferently = false;
  for (const { field: found, rest } of underAnySpelling(all, name)) {
    const [sent, value] = found;
    // A field that is in brackets already is not copied, since a form may have a million.
    respelled.push(sent === name + rest ? found : [name + rest, value]);
    if (shown.length < 4) shown.push(`${sent}=${typeof value === 'string' ? clip(value, 40) : '…'}`);
    readsDifferently ||= sent !== name || mayBeJoined(value);
  }
  if (!readsDifferently) return undefined;

  const comparison = new FieldComparison(source, { exact, anySpelling: true }, 'screen', []);
  if (comparison.compare(name, expected, respelled, name.length).length > 0) return undefined;
  return `it was sent as ${clip(shown.join('&'), 160)}; to match that spelling, give the name and value as they stand there`;
}
