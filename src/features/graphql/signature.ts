import type {
  ArgumentNode,
  DirectiveNode,
  ObjectFieldNode,
  OperationDefinitionNode,
  SelectionNode,
  SelectionSetNode,
  ValueNode,
} from 'graphql';
import { canonicalJSON } from '../../http/request/json-body.js';
import { type Document, fragmentsUsedBy, isField, isSpread, valueOf } from './document.js';

/** Apollo and urql take these out before they send a document. urql's start with an underscore. */
const CLIENT_DIRECTIVE = /^(?:connection|export|nonreactive|unmask|_.*)$/;

const signatures = new WeakMap<OperationDefinitionNode, string>();

/** What an operation selects, as text that no layout, order, added `__typename` or client's directive changes. */
export function signatureOf(operation: OperationDefinitionNode, document: Document): string {
  const signature = signatures.get(operation) ?? writeOperation(operation, document);
  signatures.set(operation, signature);
  return signature;
}

function writeOperation(operation: OperationDefinitionNode, document: Document): string {
  const fragments = [...fragmentsUsedBy(operation, document)].flatMap(([name, fragment]) =>
    fragment
      ? `fragment ${name} on ${fragment.typeCondition.name.value} ${writeSet(fragment.selectionSet)}`
      : [],
  );
  return [`${operation.operation} ${writeSet(operation.selectionSet)}`, ...fragments.sort()].join(' ');
}

function writeSet({ selections }: SelectionSetNode): string {
  const sent = selections.filter(
    ({ directives = [] }) => !directives.some(({ name }) => name.value === 'client'),
  );
  const parts = [...new Set(sent.map(writeSelection))].filter((part) => part !== '__typename');
  return `{ ${parts.sort().join(' ') || '__typename'} }`;
}

function writeSelection(node: SelectionNode): string {
  const directives = writeDirectives(node.directives ?? []);
  if (isSpread(node)) return `...${node.name.value}${directives}`;
  const inner = node.selectionSet ? ` ${writeSet(node.selectionSet)}` : '';
  if (!isField(node))
    return `...${node.typeCondition ? ` on ${node.typeCondition.name.value}` : ''}${directives}${inner}`;
  const alias = node.alias ? `${node.alias.value}: ` : '';
  return `${alias}${node.name.value}${writeArguments(node.arguments)}${directives}${inner}`;
}

function writeDirectives(directives: readonly DirectiveNode[]): string {
  const sent = directives.filter(({ name }) => !CLIENT_DIRECTIVE.test(name.value));
  return sent.map((it) => ` @${it.name.value}${writeArguments(it.arguments)}`).join('');
}

function writeArguments(given: readonly ArgumentNode[] = []): string {
  return given.length > 0 ? `(${writePairs(given)})` : '';
}

function writePairs(pairs: readonly (ArgumentNode | ObjectFieldNode)[]): string {
  return pairs
    .map(({ name, value }) => `${name.value}: ${writeValue(value)}`)
    .sort()
    .join(', ');
}

function writeValue(node: ValueNode): string {
  if ('name' in node) return `$${node.name.value}`;
  if ('values' in node) return `[${node.values.map(writeValue).join(', ')}]`;
  if ('fields' in node) return `{${writePairs(node.fields)}}`;
  return `${node.kind}` === 'EnumValue' ? String(valueOf(node)) : canonicalJSON(valueOf(node));
}
