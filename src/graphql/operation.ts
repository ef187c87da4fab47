import type { OperationDefinitionNode } from 'graphql';
import { isRecord, setOwn } from '../platform/kinds.js';
import { copyJSON } from '../request/json-body.js';
import { type Reading, type RequestRecord, undecided } from '../request/request-record.js';
import type { WebMockRequest } from '../request/web-mock-request.js';
import { type Document, parseDocument, valueOf, type Variables } from './document.js';
import { decoded, isHashAlone, readEnvelope } from './transports.js';

export interface Operation {
  readonly name: string | undefined;
  readonly query: string;
  readonly variables: Variables;
  readonly definition: OperationDefinitionNode;
  readonly document: Document;
}

/** The hashes that were answered with `PersistedQueryNotFound`. Their clients send the operation again. */
export const turnedAway = new WeakSet<RequestRecord>();

/** To be called through `request.read`. */
export function readOperation(request: RequestRecord): Reading<Operation> {
  const sent = request.read(readEnvelope);
  if (sent.cause !== undefined) return sent;
  if (Array.isArray(sent.value))
    return {
      cause: `it is a batch of ${sent.value.length} operations; assert.graphQL(…) and stub.requests give each`,
    };
  const { query, operationName } = sent.value;
  if (isHashAlone(sent.value)) return undecided('it has only the hash of a persisted query');
  if (typeof query !== 'string') return { cause: 'it has no query' };
  const parsed = parseDocument(query);
  if (parsed.cause !== undefined) return parsed;

  const document = parsed.value;
  const given = typeof operationName === 'string' && operationName !== '' ? operationName : undefined;
  const [only, another] = document.operations;
  const definition =
    document.operations.find(({ name }) => given !== undefined && name?.value === given) ??
    (another || (given !== undefined && only?.name) ? undefined : only);
  if (!definition) {
    if (given !== undefined) return { cause: `its document has no operation named ${given}` };
    return {
      cause: only
        ? 'its document has several operations, and there is no operationName'
        : 'its document has no operation',
    };
  }

  const values = decoded(sent.value.variables) ?? {};
  if (!isRecord(values)) return { cause: 'its variables are no JSON object' };
  const variables = { ...values };
  for (const { variable, defaultValue } of definition.variableDefinitions ?? []) {
    if (defaultValue && !Object.hasOwn(variables, variable.name.value))
      setOwn(variables, variable.name.value, valueOf(defaultValue));
  }
  return { value: { name: given ?? definition.name?.value, query, variables, definition, document } };
}

/** For `request.graphQL()`. */
export function readGraphQL(request: RequestRecord): Reading<ReturnType<WebMockRequest['graphQL']>> {
  const operation = request.read(readOperation);
  if (operation.cause !== undefined) return operation;
  const { name, definition, query, variables } = operation.value;
  return { value: { name, type: definition.operation, query, variables: copyJSON(variables) } };
}
