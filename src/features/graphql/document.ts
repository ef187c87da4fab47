import type {
  DocumentNode,
  FragmentDefinitionNode,
  OperationDefinitionNode,
  FieldNode,
  FragmentSpreadNode,
  SelectionNode,
  ValueNode,
} from 'graphql';
import { messageOf } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';
import { type Reading, undecided } from '../../http/request/request-record.js';

// Nodes are told apart by `kind`, as text: a user's document comes from another copy of the package.

export interface Document {
  readonly node: DocumentNode;
  readonly operations: readonly OperationDefinitionNode[];
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
}

export type Variables = Readonly<Record<string, unknown>>;

/** Clients send the same few documents again and again. */
const parsed = new Map<string, Reading<Document>>();
const KEPT = { count: 500, length: 50_000 };

/** A syntax tree takes some hundreds of bytes for each token. */
const MAX_TOKENS = 500_000;

export function parseDocument(text: string): Reading<Document> {
  const known = parsed.get(text);
  if (known) return known;
  const reading = readDocument(text);
  if (parsed.size === KEPT.count) parsed.clear();
  if (text.length <= KEPT.length) parsed.set(text, reading);
  return reading;
}

function readDocument(text: string): Reading<Document> {
  if (hasTooManyComments(text)) return undecided('the document is past the limit of 500,000 comments');
  const { parse } = load('graphql/language/parser.js');
  try {
    return { value: documentOf(parse(text, { noLocation: true, maxTokens: MAX_TOKENS })) };
  } catch (error) {
    const { name, locations } = error as Error & { locations?: { line: number; column: number }[] };
    if (name === 'RangeError') return undecided("the document nests too deeply for Node's stack");
    if (messageOf(error).includes(` ${MAX_TOKENS} tokens`))
      return undecided('the document is past the limit of 500,000 tokens');
    const place = locations?.[0] ? `, at line ${locations[0].line}, column ${locations[0].column}` : '';
    return { cause: `the document is malformed${place}: ${messageOf(error).replace(/\.$/, '')}` };
  }
}

/** The parser keeps a token for each comment, and does not count those. */
function hasTooManyComments(text: string): boolean {
  const comment = /#.*/g;
  let count = 0;
  while (count <= MAX_TOKENS && comment.test(text)) count++;
  return count > MAX_TOKENS;
}

export function documentOf(node: DocumentNode): Document {
  const { definitions } = node;
  const fragments = definitions.filter(
    (it): it is FragmentDefinitionNode => `${it.kind}` === 'FragmentDefinition',
  );
  return {
    node,
    operations: definitions.filter(
      (it): it is OperationDefinitionNode => `${it.kind}` === 'OperationDefinition',
    ),
    fragments: new Map(fragments.map((it) => [it.name.value, it])),
  };
}

/** A value in a document, as JSON. */
export function valueOf(node: ValueNode, variables: Variables = {}): unknown {
  if ('name' in node) return variables[node.name.value];
  if ('values' in node) return node.values.map((item) => valueOf(item, variables));
  if ('fields' in node) {
    const fields = node.fields.map(({ name, value }) => [name.value, valueOf(value, variables)] as const);
    return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
  if (!('value' in node)) return null;
  if (!/^(?:Int|Float)Value$/.test(node.kind)) return node.value;
  const isTooLarge = `${node.kind}` === 'IntValue' && !Number.isSafeInteger(Number(node.value));
  return isTooLarge ? BigInt(node.value) : Number(node.value);
}

/** The fragments that an operation spreads, however indirectly, by name. One that the document lacks is `undefined`. */
export function fragmentsUsedBy(
  operation: OperationDefinitionNode,
  { fragments }: Document,
): Map<string, FragmentDefinitionNode | undefined> {
  const used = new Map<string, FragmentDefinitionNode | undefined>();
  const sets = [operation.selectionSet];
  for (const { selections } of sets) {
    for (const node of selections) {
      if (!isSpread(node)) sets.push(...(node.selectionSet ? [node.selectionSet] : []));
      else if (!used.has(node.name.value)) {
        const fragment = fragments.get(node.name.value);
        used.set(node.name.value, fragment);
        if (fragment) sets.push(fragment.selectionSet);
      }
    }
  }
  return used;
}

export function isField(node: SelectionNode): node is FieldNode {
  return `${node.kind}` === 'Field';
}

export function isSpread(node: SelectionNode): node is FragmentSpreadNode {
  return `${node.kind}` === 'FragmentSpread';
}
