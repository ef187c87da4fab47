import type { Core } from '../dispatch/core.js';
import type { Stage } from '../dispatch/dispatcher.js';
import { matchPath } from '../matching/path-pattern.js';
import type { RequestPattern } from '../matching/request-pattern.js';
import type { Site } from '../platform/call-site.js';
import { isRecord } from '../platform/kinds.js';
import { line } from '../reporting/checklist.js';
import { describeRequest } from '../reporting/describe.js';
import { describeStub } from '../reporting/stub-report.js';
import { assemble } from '../reporting/text.js';
import { readJSON, wholeJSON } from '../request/json-body.js';
import type { RequestRecord } from '../request/request-record.js';
import type { Content } from '../request/text-body.js';
import { InspectedWriter, type Inspector } from '../response/inspected-writer.js';
import { type Head, textResponse } from '../response/response-writer.js';
import type { StubEntry } from '../stubs/stub-entry.js';
import { errorResult, gatherInto } from './batch.js';
import { useWording, isGraphQL } from './wording.js';
import { type Operation, readOperation, turnedAway } from './operation.js';
import { gapsIn } from './selection.js';
import { type Envelope, isHashAlone, readEnvelope, splitBatch } from './transports.js';

const MAX_SHOWN = 8;
const NOT_FOUND = errorResult('PersistedQueryNotFound', { code: 'PERSISTED_QUERY_NOT_FOUND' });

const ownStages = new WeakSet<Stage>();
const ownStubs = new WeakSet<StubEntry>();

/** Declares the stub, and from now until `reset()` has the server speak GraphQL. */
export function stubOperation(pattern: RequestPattern, site: Site, core: Core): StubEntry {
  const { dispatcher } = core;
  if (!dispatcher.stages.some((stage) => ownStages.has(stage))) {
    const stage = graphQLStage(core);
    ownStages.add(stage);
    dispatcher.stages = [...dispatcher.stages, stage];
  }
  const entry = core.stubs.add(pattern, site);
  ownStubs.add(entry);
  return entry;
}

function graphQLStage(core: Core): Stage {
  const isServed = (request: RequestRecord): boolean =>
    [...core.stubs.entries].some((entry) => ownStubs.has(entry) && matchPath(entry.pattern.path, request));
  const isHash = (request: RequestRecord): boolean => {
    const sent = request.read(readEnvelope);
    return sent.cause === undefined && isHashAlone(sent.value as Envelope) && isServed(request);
  };
  /** A batch is left whole for handlers or an ordinary stub that fits it, unless a GraphQL stub fits one of its operations. */
  const isToSplit = (request: RequestRecord, parts: readonly RequestRecord[]): boolean => {
    const fits = ({ pattern, usedUp }: StubEntry, it: RequestRecord): boolean =>
      !usedUp && pattern.judge(it, false) !== undefined;
    const entries = [...core.stubs.entries];
    return (
      entries.some((entry) => ownStubs.has(entry) && parts.some((part) => fits(entry, part))) ||
      (core.stubs.answerers.size === 0 && !entries.some((entry) => fits(entry, request)))
    );
  };

  return (request, writer, next) => {
    if (!isGraphQL(request)) return next(request, writer);
    const parts = splitBatch(request).map(useWording);
    const isBatch = parts[0] !== request;
    if (isBatch && !isToSplit(request, parts)) return next(request, writer);
    for (const part of parts) if (isHash(part)) turnedAway.add(part);
    if (isBatch) request.carried = parts;
    if (isBatch || turnedAway.has(request)) core.dispatcher.record(request);

    // Split again, which gives the operations the number that the batch has now.
    const writers = isBatch ? gatherInto(writer, splitBatch(request), core.options.maxBodyBytes) : [writer];
    parts.forEach((part, i) => {
      if (turnedAway.has(part)) writers[i]!.send(...textResponse(200, NOT_FOUND, 'application/json'));
      else
        next(part, new ResultWriter(writers[i]!, () => dataCheckFor(part, core), core.options.maxBodyBytes));
    });
  };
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

/** Nothing for an answer that is not checked, so that its body is not kept. */
function dataCheckFor(request: RequestRecord, { stubs, verifier }: Core): ReturnType<Inspector> {
  const entry = stubs.answering(request);
  const operation = request.read(readOperation);
  if (!entry || !ownStubs.has(entry) || entry.outsideContract || operation.cause !== undefined)
    return undefined;
  return (content) => checkData(content, operation.value, entry, request, verifier);
}

function checkData(
  content: Content,
  operation: Operation,
  entry: StubEntry,
  request: RequestRecord,
  verifier: Core['verifier'],
): void {
  const json = wholeJSON(readJSON(content));
  const result = json.cause === undefined ? json.value.root : undefined;
  const gaps = isRecord(result) && result.data !== undefined ? gapsIn(result.data, operation) : [];
  if (gaps.length === 0) return;
  verifier.add(() => ({
    message: assemble([
      `The data of the stub ${describeStub(entry)}, does not fit what ${describeRequest(request)} selects.`,
      ...gaps.slice(0, MAX_SHOWN).map((gap) => line('✗', 'data', gap.replace(/^data\./, ''))),
      ...(gaps.length > MAX_SHOWN ? [line('✗', 'data', '… and more')] : []),
      'A client drops such data without a word. Add the field, or null. If this is intended, add outsideContract().',
    ]),
    frames: entry.site.frames,
  }));
}
