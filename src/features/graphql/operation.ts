import type { OperationDefinitionNode } from 'graphql';
import { isRecord, setOwn } from '../../platform/kinds.js';
import { copyJSON } from '../../http/request/json-body.js';
import { type Reading, type RequestRecord, undecided } from '../../http/request/request-record.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { type Document, fragmentsUsedBy, parseDocument, valueOf, type Variables } from './document.js';
import { type Envelope, isPersisted, readEnvelope, readParameter } from './transports.js';

/** What a request says of its operation, whether or not it has the document. */
export interface Call {
  readonly name: string | undefined;
  readonly variables: Variables;
}

export interface Operation extends Call {
  readonly query: string;
  readonly definition: OperationDefinitionNode;
  readonly document: Document;
}

export const NO_DOCUMENT = undecided('it has only the hash of a persisted query');

/** The hashes that were answered with `PersistedQueryNotFound`. Their clients send the operation again. */
export const turnedAway = new WeakSet<RequestRecord>();

/** The one operation that a request carries. Call it through `request.read`, which keeps the result. */
export function readOperation(request: RequestRecord): Reading<Operation> {
  const sent = request.read(readEnvelope);
  if (sent.cause !== undefined) return sent;
  if (Array.isArray(sent.value)) {
    return {
      cause: `it is a batch of ${sent.value.length} operations; assert.graphQL(…) and stub.requests give each`,
    };
  }
  if (isPersisted(sent.value)) return NO_DOCUMENT;
  const { query } = sent.value;
  if ((query ?? '') === '') {
    const extensions = readParameter('extensions', sent.value.extensions);
    if (extensions.cause !== undefined) return extensions;
  }
  if (typeof query !== 'string') return { cause: 'it has no query' };
  const parsed = parseDocument(query);
  if (parsed.cause !== undefined) return parsed;
  const chosen = chooseOperation(parsed.value, nameIn(sent.value));
  if (chosen.cause !== undefined) return chosen;
  const variables = variablesIn(sent.value, chosen.value);
  if (variables.cause !== undefined) return variables;
  return {
    value: {
      name: chosen.value.name?.value,
      query,
      variables: variables.value,
      definition: chosen.value,
      document: parsed.value,
    },
  };
}

/** As `readOperation`, but a persisted operation still has its variables, and perhaps a name. */
export function readCall(request: RequestRecord): Reading<Call | Operation> {
  const operation = request.read(readOperation);
  const sent = request.read(readEnvelope);
  if (operation !== NO_DOCUMENT || sent.cause !== undefined || Array.isArray(sent.value)) return operation;
  const name = nameIn(sent.value);
  const variables = variablesIn(sent.value, undefined);
  if (name === undefined) return NO_DOCUMENT;
  return variables.cause === undefined ? { value: { name, variables: variables.value } } : variables;
}

/** The operation in the form that `request.graphQL()` gives. */
export function readGraphQL(request: RequestRecord): Reading<ReturnType<WebMockRequest['graphQL']>> {
  const operation = request.read(readOperation);
  if (operation.cause !== undefined) return operation;
  const { name, definition, query, variables } = operation.value;
  return { value: { name, type: definition.operation, query, variables: copyJSON(variables) } };
}

export function nameIn({ operationName }: Envelope): string | undefined {
  return typeof operationName === 'string' && operationName !== '' ? operationName : undefined;
}

function chooseOperation(document: Document, wanted: string | undefined): Reading<OperationDefinitionNode> {
  const { operations } = document;
  if (wanted === undefined && operations.length > 1)
    return { cause: 'its document has several operations, and there is no operationName' };
  const chosen = operations.find(({ name }) => wanted === undefined || name?.value === wanted);
  if (!chosen)
    return { cause: `its document has no operation${wanted === undefined ? '' : ` named ${wanted}`}` };
  const [missing] = [...fragmentsUsedBy(chosen, document)].find(([, fragment]) => !fragment) ?? [];
  return missing === undefined
    ? { value: chosen }
    : { cause: `its document spreads the fragment ${missing}, and does not define it` };
}

/** The variables that were sent, with the operation's default values filled in. */
function variablesIn(
  envelope: Envelope,
  definition: OperationDefinitionNode | undefined,
): Reading<Variables> {
  const parameter = readParameter('variables', envelope.variables);
  if (parameter.cause !== undefined) return parameter;
  const sent = parameter.value ?? {};
  if (!isRecord(sent)) return { cause: 'its variables are no JSON object' };
  const variables = { ...sent };
  for (const { variable, defaultValue } of definition?.variableDefinitions ?? []) {
    if (defaultValue && !Object.hasOwn(variables, variable.name.value))
      setOwn(variables, variable.name.value, valueOf(defaultValue));
  }
  return { value: variables };
}
