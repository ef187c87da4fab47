import type { FieldNode, SelectionNode, SelectionSetNode } from 'graphql';
import { stepInto } from '../../core/matching/expected.js';
import { addTo, isRecord } from '../../platform/kinds.js';
import { describeValue } from '../../core/reporting/describe.js';
import { isField, isSpread, valueOf, type Variables } from './document.js';
import type { Operation } from './operation.js';

/** The fields of one object that stand under the same type conditions. */
interface Group {
  /** The type conditions, from the outermost in. All of them must hold. */
  readonly types: readonly string[];
  readonly fields: FieldNode[];
}

type Data = Record<string, unknown>;

const MAX_GAPS = 20;

const keyOf = ({ alias, name }: FieldNode): string => (alias ?? name).value;

/** What a result's data lacks of an operation's selection, in words, as far as can be told with no schema. */
export function gapsIn(data: unknown, operation: Operation): string[] {
  const search = new GapSearch(operation);
  search.visit(data, [operation.definition.selectionSet], 'data');
  return [...search.gaps];
}

export function missingField(field: FieldNode, value: object): string {
  const name = field.name.value;
  const isUnderName = name !== keyOf(field) && Object.hasOwn(value, name);
  return `it is selected, but missing${isUnderName ? ` (it is the alias of ${name}, and the key must be the alias)` : ''}`;
}

class GapSearch {
  readonly gaps = new Set<string>();
  readonly #operation: Operation;

  constructor(operation: Operation) {
    this.#operation = operation;
  }

  visit(value: unknown, sets: readonly SelectionSetNode[], at: string): void {
    if (value === null || this.gaps.size >= MAX_GAPS) return;
    if (Array.isArray(value)) value.forEach((item, i) => this.visit(item, sets, stepInto(at, i)));
    else if (isRecord(value)) this.#visitObject(value, groupsOf(sets, this.#operation), at);
    else this.gaps.add(`${at}: fields of it are selected, but it is ${describeValue(value, 60)}`);
  }

  #visitObject(value: Data, groups: readonly Group[], at: string): void {
    const isRoot = at === 'data';
    const needing = isRoot ? undefined : typeThatNeedsName(value, groups);
    if (needing)
      this.gaps.add(`${stepInto(at, '__typename')}: it is missing, and the fragment on ${needing} needs it`);
    const byKey = new Map<string, FieldNode[]>();
    for (const { fields } of isRoot ? groups : groupsFor(value, groups))
      for (const field of fields) addTo(byKey, keyOf(field), field);
    for (const [key, fields] of byKey) {
      const inner = fields.flatMap(({ selectionSet }) => selectionSet ?? []);
      const isThere = Object.hasOwn(value, key);
      if (isThere && inner.length > 0) this.visit(value[key], inner, stepInto(at, key));
      if (!isThere && key !== '__typename')
        this.gaps.add(`${stepInto(at, key)}: ${missingField(fields[0] as FieldNode, value)}`);
    }
  }
}

/** Apollo and urql add `__typename` everywhere, but need it only to tell whether a fragment applies. */
function typeThatNeedsName(value: Data, groups: readonly Group[]): string | undefined {
  const typed = groups.filter(({ types }) => types.length > 0);
  if (typed.length === 0 || typeof value.__typename === 'string') return undefined;
  const selected = new Set(groups.flatMap(({ fields }) => fields.map(keyOf)));
  // An object of another type has none of the fragments' fields. But one with a stray key was probably meant to.
  const hasStrayKey =
    Object.keys(value).some((key) => !selected.has(key)) && !typed.some((group) => isMet(group, value));
  return selected.has('__typename') || hasStrayKey ? typed[0]?.types[0] : undefined;
}

function isMet({ fields }: Group, value: object): boolean {
  return fields.every((it) => keyOf(it) === '__typename' || Object.hasOwn(value, keyOf(it)));
}

/**
 * A fragment on another type may still be on an interface of this one. It is taken to be, if the object has all its
 * fields, or has one that nothing else accounts for while no fragment names the very type.
 */
function groupsFor(value: Data, groups: readonly Group[]): Group[] {
  const isSure = ({ types }: Group): boolean => types.every((type) => type === value.__typename);
  if (groups.some((group) => group.types.length > 0 && isSure(group))) return groups.filter(isSure);
  const sure = new Set(groups.filter((group) => isSure(group) || isMet(group, value)));
  const known = new Set(['__typename', ...[...sure].flatMap(({ fields }) => fields.map(keyOf))]);
  const isOnlyHere = (field: FieldNode): boolean =>
    !known.has(keyOf(field)) && Object.hasOwn(value, keyOf(field));
  return groups.filter((group) => sure.has(group) || group.fields.some(isOnlyHere));
}

function groupsOf(sets: readonly SelectionSetNode[], { document, variables }: Operation): Group[] {
  const groups = new Map<string, Group>();
  const spread = new Set<string>();
  const collect = ({ selections }: SelectionSetNode, types: readonly string[]): void => {
    const key = types.join();
    for (const node of selections.filter((it) => !isLeftOut(it, variables))) {
      if (isField(node)) {
        const group = groups.get(key) ?? { types, fields: [] };
        groups.set(key, group);
        group.fields.push(node);
      } else if (!isSpread(node) || !spread.has(`${key} ${node.name.value}`)) {
        if (isSpread(node)) spread.add(`${key} ${node.name.value}`);
        const fragment = isSpread(node) ? document.fragments.get(node.name.value) : node;
        if (fragment) collect(fragment.selectionSet, withType(types, fragment.typeCondition?.name.value));
      }
    }
  };
  for (const set of sets) collect(set, []);
  return [...groups.values()];
}

function withType(types: readonly string[], type: string | undefined): readonly string[] {
  return type === undefined || types.includes(type) ? types : [...types, type];
}

function isLeftOut({ directives = [] }: SelectionNode, variables: Variables): boolean {
  return directives.some(({ name, arguments: given = [] }) => {
    const condition = given.find((it) => it.name.value === 'if');
    const isOn = condition ? valueOf(condition.value, variables) === true : true;
    return name.value === 'include' ? !isOn : ['skip', 'defer', 'client'].includes(name.value) && isOn;
  });
}
