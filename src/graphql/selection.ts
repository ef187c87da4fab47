import type { FieldNode, InlineFragmentNode, SelectionNode, SelectionSetNode } from 'graphql';
import { stepInto } from '../matching/expected.js';
import { isRecord } from '../platform/kinds.js';
import { describeValue } from '../reporting/describe.js';
import { valueOf } from './document.js';
import type { Operation } from './operation.js';

/** The fields of one object that stand under the same innermost type condition, or under none. */
interface Group {
  readonly type: string | undefined;
  readonly fields: FieldNode[];
}

const MAX_GAPS = 20;

const keyOf = ({ alias, name }: FieldNode): string => (alias ?? name).value;

/** What a result's data lacks of an operation's selection, in words. `null` lacks nothing. */
export function gapsIn(data: unknown, operation: Operation): string[] {
  const gaps = new Set<string>();
  const visit = (value: unknown, sets: readonly SelectionSetNode[], at: string): void => {
    if (value === null || gaps.size >= MAX_GAPS) return;
    if (Array.isArray(value)) return value.forEach((item, i) => visit(item, sets, stepInto(at, i)));
    if (!isRecord(value)) {
      gaps.add(`${at}: fields of it are selected, but it is ${describeValue(value, 60)}`);
      return;
    }

    const groups = groupsOf(sets, operation);
    const typed = at === 'data' ? [] : groups.filter(({ type }) => type !== undefined);
    const applying = at === 'data' ? groups : groupsFor(value, groups);
    const fields = applying.flatMap((group) => group.fields);
    // Apollo and urql add `__typename` everywhere, but need it only to tell whether a fragment applies.
    const isSelected = groups.some((group) => group.fields.some((it) => keyOf(it) === '__typename'));
    if (
      typed.length > 0 &&
      typeof value.__typename !== 'string' &&
      (isSelected || !typed.some((it) => isMet(it, value)))
    )
      gaps.add(
        `${stepInto(at, '__typename')}: it is missing, and the fragment on ${typed[0]!.type} needs it`,
      );

    for (const key of new Set(fields.map(keyOf))) {
      const same = fields.filter((it) => keyOf(it) === key);
      const inner = same.flatMap(({ selectionSet }) => selectionSet ?? []);
      if (Object.hasOwn(value, key)) {
        if (inner.length > 0) visit(value[key], inner, stepInto(at, key));
      } else if (key !== '__typename') {
        const { value: name } = same[0]!.name;
        const hint =
          name !== key && Object.hasOwn(value, name)
            ? ` (it is the alias of ${name}, and the key must be the alias)`
            : '';
        gaps.add(`${stepInto(at, key)}: it is selected, but missing${hint}`);
      }
    }
  };
  visit(data, [operation.definition.selectionSet], 'data');
  return [...gaps];
}

function isMet({ fields }: Group, value: object): boolean {
  return fields.every((it) => keyOf(it) === '__typename' || Object.hasOwn(value, keyOf(it)));
}

/**
 * With no schema, a fragment on another type may still be on an interface of this one. It is taken to be, if the
 * object has all its fields, or has one that nothing else accounts for while no fragment names the very type.
 */
function groupsFor(value: Record<string, unknown>, groups: readonly Group[]): Group[] {
  const isNamed = ({ type }: Group): boolean => type !== undefined && type === value.__typename;
  const hasNamed = groups.some(isNamed);
  const sure = groups.filter((it) => it.type === undefined || isNamed(it) || (!hasNamed && isMet(it, value)));
  if (hasNamed) return sure;
  const known = new Set(['__typename', ...sure.flatMap(({ fields }) => fields.map(keyOf))]);
  return groups.filter(
    (it) =>
      sure.includes(it) ||
      it.fields.some((field) => !known.has(keyOf(field)) && Object.hasOwn(value, keyOf(field))),
  );
}

function groupsOf(sets: readonly SelectionSetNode[], { document, variables }: Operation): Group[] {
  const groups = new Map<string | undefined, Group>();
  const spread = new Set<string>();
  const isLeftOut = ({ directives = [] }: SelectionNode): boolean =>
    directives.some(({ name, arguments: given = [] }) => {
      const condition = given.find((it) => it.name.value === 'if');
      const isOn = condition ? valueOf(condition.value, variables) === true : true;
      return name.value === 'include' ? !isOn : ['skip', 'defer', 'client'].includes(name.value) && isOn;
    });
  const collect = ({ selections }: SelectionSetNode, type: string | undefined): void => {
    for (const node of selections.filter((it) => !isLeftOut(it))) {
      if (`${node.kind}` === 'Field') {
        if (!groups.get(type)?.fields.push(node as FieldNode))
          groups.set(type, { type, fields: [node as FieldNode] });
        continue;
      }
      const name = 'name' in node ? node.name.value : undefined;
      if (name !== undefined && spread.size === spread.add(name).size) continue;
      const fragment = name === undefined ? (node as InlineFragmentNode) : document.fragments.get(name);
      if (fragment) collect(fragment.selectionSet, fragment.typeCondition?.name.value ?? type);
    }
  };
  for (const set of sets) collect(set, undefined);
  return [...groups.values()];
}
