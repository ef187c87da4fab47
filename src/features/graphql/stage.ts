import type { Core } from '../../core/dispatch/core.js';
import type { Stage } from '../../core/dispatch/dispatcher.js';
import { matchPath } from '../../core/matching/path-pattern.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { InspectedWriter } from '../../http/response/inspected-writer.js';
import { type Head, type ResponseWriter, textResponse } from '../../http/response/response-writer.js';
import { offerSample } from '../../http/response/sample-hook.js';
import type { StubEntry } from '../../core/stubs/stub-entry.js';
import { errorResult, gatherInto } from './batch.js';
import { checkOperation, ResultCheck } from './checks.js';
import { CorrectedWriter } from './corrected-writer.js';
import { nameIn, readOperation, turnedAway } from './operation.js';
import { withSampleResult } from './schema/sample.js';
import type { SchemaInUse } from './schema/schema-in-use.js';
import { hasAutomaticHash, isPersisted, readEnvelope, splitBatch } from './transports.js';
import { isGraphQL, useWording } from './wording.js';

type Next = Parameters<Stage>[2];

const NOT_FOUND = errorResult('PersistedQueryNotFound', { code: 'PERSISTED_QUERY_NOT_FOUND' });
const NO_MUTATION_BY_GET = 'A mutation cannot be sent by GET. Have the client use POST.';

const byStage = new WeakMap<Stage, GraphQLStage>();

/** Has one server speak GraphQL until its next `reset()`: batches, persisted queries, and the checks. */
export class GraphQLStage {
  readonly stubs = new WeakSet<StubEntry>();
  /** The schemas in use, the newest first. */
  readonly schemas: SchemaInUse[] = [];
  readonly #core: Core;

  private constructor(core: Core) {
    this.#core = core;
  }

  static of(core: Core): GraphQLStage {
    const { dispatcher } = core;
    const known = dispatcher.stages.map((stage) => byStage.get(stage)).find(Boolean);
    if (known) return known;
    const own = new GraphQLStage(core);
    const stage: Stage = (request, writer, next) =>
      isGraphQL(request) ? own.#take(request, writer, next) : own.#passOther(request, writer, next);
    byStage.set(stage, own);
    dispatcher.stages = [...dispatcher.stages, stage];
    return own;
  }

  /** The schema that applies to a request. A schema with a path of its own comes first. */
  schemaFor(request: RequestRecord): SchemaInUse | undefined {
    const applying = this.schemas.filter((schema) => schema.appliesTo(request));
    return applying.find(({ pattern }) => pattern.path.type !== 'any') ?? applying[0];
  }

  #take(request: RequestRecord, writer: ResponseWriter, next: Next): void {
    const { dispatcher, options } = this.#core;
    const parts = splitBatch(request).map(useWording);
    const isBatch = parts[0] !== request;
    if (isBatch && !this.#isToSplit(request, parts)) return this.#passWhole(request, parts, writer, next);
    for (const part of parts) if (this.#isToAskForDocument(part)) turnedAway.add(part);
    if (!isBatch) return this.#takeOperation(request, writer, next);
    request.carried = parts;
    dispatcher.record(request);
    // Split again, which gives the operations the number that the batch has now.
    const writers = gatherInto(writer, splitBatch(request), options.maxBodyBytes);
    parts.forEach((part, i) => this.#takeOperation(part, writers[i] as ResponseWriter, next));
  }

  /** A body that cannot be read fails the check if it is sent to a schema's own path, or names a query. */
  #passOther(request: RequestRecord, writer: ResponseWriter, next: Next): void {
    const sent = request.read(readEnvelope);
    const contract = sent.cause !== undefined && sent.undecided ? this.schemaFor(request) : undefined;
    const mayBeOperation =
      contract && (contract.pattern.path.type !== 'any' || request.body.includes('"query"'));
    next(request, writer);
    if (mayBeOperation) checkOperation(request, contract);
  }

  #passWhole(
    batch: RequestRecord,
    parts: readonly RequestRecord[],
    writer: ResponseWriter,
    next: Next,
  ): void {
    const contract = this.schemaFor(batch);
    next(batch, contract ? this.#checking(writer, batch, contract) : writer);
    if (contract && !this.#core.stubs.answering(batch)?.isOutsideContract('request'))
      for (const part of parts) checkOperation(part, contract);
  }

  #takeOperation(request: RequestRecord, writer: ResponseWriter, next: Next): void {
    const core = this.#core;
    if (turnedAway.has(request)) {
      core.dispatcher.record(request);
      return writer.send(...textResponse(200, NOT_FOUND, 'application/json'));
    }
    if (this.#isMutationByGet(request)) return this.#refuseMethod(request, writer);
    const contract = this.schemaFor(request);
    const operation = request.read(readOperation);
    if (contract && operation.cause === undefined) {
      offerSample(request, (plan, overrides) =>
        withSampleResult(plan, overrides, operation.value, request, contract),
      );
    }
    next(request, this.#checking(writer, request, contract));
    if (contract) checkOperation(request, contract);
  }

  /** A writer that checks the result on its way out and, with a schema, sends only what was selected. */
  #checking(
    writer: ResponseWriter,
    request: RequestRecord,
    contract: SchemaInUse | undefined,
  ): ResponseWriter {
    const { maxBodyBytes } = this.#core.options;
    const check = new ResultCheck(request, contract, this.stubs, this.#core);
    const corrected = contract ? new CorrectedWriter(writer, check, maxBodyBytes) : writer;
    return new ResultWriter(corrected, () => check.begin(), maxBodyBytes);
  }

  #refuseMethod(request: RequestRecord, writer: ResponseWriter): void {
    const { dispatcher, options, verifier } = this.#core;
    request.unmatched = true;
    dispatcher.record(request);
    if (options.strict || this.schemaFor(request))
      verifier.add(() => ({
        message: `${request.wording?.describe(request, 120)} got 405. ${NO_MUTATION_BY_GET}`,
      }));
    writer.send(
      ...textResponse(405, errorResult(NO_MUTATION_BY_GET), 'application/graphql-response+json', [
        'Allow',
        'POST',
      ]),
    );
  }

  #isMutationByGet(request: RequestRecord): boolean {
    const operation = request.method === 'GET' ? request.read(readOperation) : undefined;
    const isMutation =
      operation && operation.cause === undefined && `${operation.value.definition.operation}` === 'mutation';
    return isMutation === true && this.#isServed(request) && this.#ordinaryStubsFor(request).length === 0;
  }

  /** Whether to answer a hash with `PersistedQueryNotFound`. Not if a stub waits for it, or its client has no document. */
  #isToAskForDocument(request: RequestRecord): boolean {
    const sent = request.read(readEnvelope);
    if (sent.cause !== undefined || Array.isArray(sent.value) || !isPersisted(sent.value)) return false;
    const mayHaveDocument =
      hasAutomaticHash(sent.value) ||
      (sent.value.documentId !== undefined && nameIn(sent.value) === undefined);
    const looksAtContent = ({ pattern }: StubEntry): boolean =>
      pattern.stated.some(({ readsBody, kind }) => readsBody || kind === 'query');
    return (
      mayHaveDocument && this.#isServed(request) && !this.#ordinaryStubsFor(request).some(looksAtContent)
    );
  }

  /** A batch is left whole for handlers or an ordinary stub that fits it, unless a GraphQL stub fits one of its operations. */
  #isToSplit(request: RequestRecord, parts: readonly RequestRecord[]): boolean {
    const { entries, answerers } = this.#core.stubs;
    const hasOwnStub = [...entries].some(
      (entry) => this.stubs.has(entry) && parts.some((part) => fits(entry, part)),
    );
    return hasOwnStub || (answerers.size === 0 && this.#ordinaryStubsFor(request).length === 0);
  }

  #isServed(request: RequestRecord): boolean {
    return [...this.#core.stubs.entries].some(
      (entry) => this.stubs.has(entry) && matchPath(entry.pattern.path, request),
    );
  }

  #ordinaryStubsFor(request: RequestRecord): StubEntry[] {
    return [...this.#core.stubs.entries].filter((entry) => !this.stubs.has(entry) && fits(entry, request));
  }
}

function fits({ pattern, usedUp }: StubEntry, request: RequestRecord): boolean {
  return !usedUp && pattern.judge(request, false) !== undefined;
}

/** Apollo and urql hide a body of plain text, so the library's own reports go as a result's error. */
class ResultWriter extends InspectedWriter {
  override send(head: Head, body?: Buffer | string): void {
    if (!head.isOwn) return super.send(head, body);
    const [json, bytes] = textResponse(
      head.status,
      errorResult(String(body).trimEnd()),
      'application/graphql-response+json',
    );
    super.send({ ...json, isOwn: true }, bytes);
  }
}
