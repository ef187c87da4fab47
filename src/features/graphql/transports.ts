import { isRecord } from '../../platform/kinds.js';
import { readForm } from '../../http/request/form-body.js';
import { mediaTypeOf } from '../../http/request/header-parameters.js';
import { parseJSON, readJSON, wholeJSON } from '../../http/request/json-body.js';
import { type Reading, RequestRecord, undecided } from '../../http/request/request-record.js';
import { contentTypeOf, readText } from '../../http/request/text-body.js';
import { type Fields, readQuery, valuesNamed } from '../../http/request/url-encoded.js';
import { writeJSON } from '../../http/response/write-json.js';

/** The parameters of one operation, as they were sent. */
export type Envelope = Readonly<
  Partial<
    Record<'query' | 'operationName' | 'variables' | 'extensions' | 'documentId' | 'doc_id' | 'id', unknown>
  >
>;

const NOT_GRAPHQL = { cause: 'it is no GraphQL request' };
/** Each operation of a batch is matched, answered and recorded as a request. */
const MAX_BATCH = 10_000;

/** One operation of a batch, as a request of its own. */
class Carried extends RequestRecord {
  readonly #carrier: RequestRecord;
  readonly envelope: Envelope;

  constructor(carrier: RequestRecord, envelope: Envelope, index: number) {
    super(carrier.method, carrier.requestURI, carrier.httpVersion, carrier.headerLines, carrier.origin);
    this.#carrier = carrier;
    this.envelope = envelope;
    this.position = index + 1;
    this.clientCertificate = carrier.clientCertificate;
    // An upload's files stay with each of its operations.
    this.rawBody = this.body = isForm(carrier) ? carrier.body : Buffer.from(writeJSON('', envelope));
  }

  override get signal(): AbortSignal {
    return this.#carrier.signal;
  }
}

export function readEnvelope(request: RequestRecord): Reading<Envelope | Envelope[]> {
  if (request instanceof Carried) return { value: request.envelope };
  if (request.method === 'GET') return fromFields(request.read(readQuery));
  if (request.method !== 'POST') return NOT_GRAPHQL;
  if (request.bodyFault !== undefined) return undecided(request.bodyFault);
  if (mediaTypeOf(contentTypeOf(request)) === 'application/graphql') {
    const text = request.read(readText);
    return text.cause === undefined ? fromFields([['query', text.value], ...request.read(readQuery)]) : text;
  }

  const json = wholeJSON(request.read(readJSON));
  if (json.cause === undefined) return fromJSON(json.value.root);
  if (!isForm(request)) return json.undecided ? json : NOT_GRAPHQL;
  const form = request.read(readForm);
  if (form.cause !== undefined) return form;
  const [operations] = valuesNamed(form.value, 'operations');
  if (operations === undefined) return fromFields(form.value);
  const inner = parseJSON(typeof operations === 'string' ? operations : operations.content.toString());
  return inner.cause === undefined ? fromJSON(inner.value.root) : inner;
}

/** The operations of a batch; any other request as it is. */
export function splitBatch(request: RequestRecord): readonly RequestRecord[] {
  const parts = request.read(readParts);
  for (const part of parts) part.number = request.number;
  return parts;
}

function readParts(request: RequestRecord): RequestRecord[] {
  const sent = request.read(readEnvelope);
  if (sent.cause !== undefined || !Array.isArray(sent.value)) return [request];
  return sent.value.map((envelope, i) => new Carried(request, envelope, i));
}

/** Whether a request names a document that the server is to know already, in the way of any client. */
export function isPersisted(envelope: Envelope): boolean {
  const { query, documentId, doc_id: relayId, id } = envelope;
  if ((query ?? '') !== '') return false;
  // Any JSON may have an `id`, so that needs another sign beside it.
  const hasPlainId =
    typeof id === 'string' &&
    (query !== undefined || envelope.operationName !== undefined || isOnlyIdAndVariables(envelope));
  return (
    hasAutomaticHash(envelope) ||
    typeof documentId === 'string' ||
    ['string', 'number'].includes(typeof relayId) ||
    hasPlainId
  );
}

/** Whether a request has the hash of an automatic persisted query, whose client sends the document when asked. */
export function hasAutomaticHash(envelope: Envelope): boolean {
  const extensions = readParameter('extensions', envelope.extensions);
  return (
    extensions.cause === undefined && isRecord(extensions.value) && isRecord(extensions.value.persistedQuery)
  );
}

function isOnlyIdAndVariables(envelope: Envelope): boolean {
  if (Object.keys(envelope).length !== 2) return false;
  const variables = readParameter('variables', envelope.variables);
  return variables.cause !== undefined || isRecord(variables.value);
}

/**
 * In a query or a form, and from some clients in JSON too, an object comes as JSON text. A text that is
 * no JSON stays a text, and one that is past a limit is undecided.
 */
export function readParameter(name: string, value: unknown): Reading<unknown> {
  if (typeof value !== 'string') return { value };
  const json = parseJSON(value || 'null');
  if (json.cause === undefined) return { value: json.value.root };
  return json.undecided ? undecided(json.cause.replace('the body', `its parameter ${name}`)) : { value };
}

function isForm(request: RequestRecord): boolean {
  return /^multipart\/|urlencoded$/.test(mediaTypeOf(contentTypeOf(request)));
}

function isEnvelope(value: unknown): value is Envelope {
  if (!isRecord(value)) return false;
  if (typeof value.query === 'string' || isPersisted(value)) return true;
  // Extensions that cannot be read may hold the hash of a persisted query.
  return readParameter('extensions', value.extensions).cause !== undefined;
}

function fromJSON(root: unknown): Reading<Envelope | Envelope[]> {
  if (isEnvelope(root)) return { value: root };
  if (!Array.isArray(root) || !root.some(isEnvelope)) return NOT_GRAPHQL;
  if (root.length > MAX_BATCH) return undecided('the batch is past the limit of 10,000 operations');
  return { value: root.map((item) => (isRecord(item) ? item : {})) };
}

function fromFields(fields: Fields<unknown>): Reading<Envelope> {
  const envelope = Object.fromEntries(fields.toReversed());
  return isEnvelope(envelope) ? { value: envelope } : NOT_GRAPHQL;
}
