import type {
  DocumentNode,
  FragmentDefinitionNode,
  OperationDefinitionNode,
  SelectionSetNode,
  ValueNode,
} from 'graphql';
import { messageOf } from '../platform/kinds.js';
import { load } from '../platform/load.js';
import { type Reading, undecided } from '../request/request-record.js';

// Nodes are told apart by `kind`, as text: a user's document comes from another copy of the package.

export interface Document {
  readonly operations: readonly OperationDefinitionNode[];
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
}

export type Variables = Readonly<Record<string, unknown>>;

/** Clients send the same few documents again and again. */
const parsed = new Map<string, Reading<Document>>();
const KEPT = { count: 500, length: 50_000 };

export function parseDocument(text: string): Reading<Document> {
  let reading = parsed.get(text);
  if (reading) return reading;
  const { parse } = load('graphql/language/parser.js');
  try {
    reading = { value: documentOf(parse(text, { noLocation: true })) };
  } catch (error) {
    const { name, locations } = error as Error & { locations?: { line: number; column: number }[] };
    const place = locations?.[0] ? `, at line ${locations[0].line}, column ${locations[0].column}` : '';
    reading =
      name === 'RangeError'
        ? undecided('the document nests too deeply')
        : { cause: `the document is malformed${place}: ${messageOf(error).replace(/\.$/, '')}` };
  }
  if (parsed.size === KEPT.count) parsed.clear();
  if (text.length <= KEPT.length) parsed.set(text, reading);
  return reading;
}

export function documentOf({ definitions }: DocumentNode): Document {
  const fragments = definitions.filter(
    (it): it is FragmentDefinitionNode => `${it.kind}` === 'FragmentDefinition',
  );
  return {
    operations: definitions.filter(
      (it): it is OperationDefinitionNode => `${it.kind}` === 'OperationDefinition',
    ),
    fragments: new Map(fragments.map((it) => [it.name.value, it])),
  };
}

/** A value in a document, as JSON. With no `variables`, one of those stands as its name. */
export function valueOf(node: ValueNode, variables?: Variables): unknown {
  if ('name' in node) return variables ? variables[node.name.value] : { $: node.name.value };
  if ('values' in node) return node.values.map((item) => valueOf(item, variables));
  if ('fields' in node) {
    const fields = node.fields.map(({ name, value }) => [name.value, valueOf(value, variables)] as const);
    return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
  if (!('value' in node)) return null;
  return /^(?:Int|Float)Value$/.test(node.kind) ? Number(node.value) : node.value;
}

const signatures = new WeakMap<OperationDefinitionNode, string>();

/** What an operation selects, as text that no layout, order or added `__typename` changes. */
export function signatureOf(operation: OperationDefinitionNode, { fragments }: Document): string {
  const used = new Set<string>();
  const withArguments = ({
    name,
    arguments: given = [],
  }: Pick<NonNullable<OperationDefinitionNode['directives']>[number], 'name' | 'arguments'>): string => {
    const pairs = given.map(
      (it) => `${it.name.value}: ${JSON.stringify(valueOf(it.value)).replace(/\{"\$":"(\w+)"\}/g, '$$$1')}`,
    );
    return pairs.length > 0 ? `${name.value}(${pairs.sort().join(', ')})` : name.value;
  };
  const write = ({ selections }: SelectionSetNode): string => {
    const parts = selections.map((node) => {
      const directives = (node.directives ?? []).map((it) => ` @${withArguments(it)}`).join('');
      if (!('name' in node))
        return `...${node.typeCondition ? ` on ${node.typeCondition.name.value}` : ''}${directives} ${write(node.selectionSet)}`;
      if (`${node.kind}` === 'FragmentSpread')
        return (used.add(node.name.value), `...${node.name.value}${directives}`);
      const { alias, selectionSet } = node as { alias?: { value: string }; selectionSet?: SelectionSetNode };
      return `${alias ? `${alias.value}: ` : ''}${withArguments(node)}${directives}${selectionSet ? ` ${write(selectionSet)}` : ''}`;
    });
    const others = [...new Set(parts)].filter((it) => it !== '__typename').sort();
    return `{ ${others.join(' ') || '__typename'} }`;
  };

  if (!signatures.has(operation)) {
    const own = `${operation.operation} ${write(operation.selectionSet)}`;
    const definitions: string[] = [];
    for (const name of used) {
      const fragment = fragments.get(name);
      if (fragment)
        definitions.push(
          `fragment ${name} on ${fragment.typeCondition.name.value} ${write(fragment.selectionSet)}`,
        );
    }
    signatures.set(operation, [own, ...definitions.sort()].join(' '));
  }
  return signatures.get(operation)!;
}
