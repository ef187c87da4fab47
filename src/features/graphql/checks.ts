import type { Core } from '../../core/dispatch/core.js';
import { isRecord } from '../../platform/kinds.js';
import { line } from '../../core/reporting/checklist.js';
import { describeRequest } from '../../core/reporting/describe.js';
import { describeStub } from '../../core/reporting/stub-report.js';
import { assemble } from '../../core/reporting/text.js';
import { canonicalJSON, readJSON, wholeJSON } from '../../http/request/json-body.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Content } from '../../http/request/text-body.js';
import type { StubEntry } from '../../core/stubs/stub-entry.js';
import { writeJSON } from '../../http/response/write-json.js';
import type { Corrector } from './corrected-writer.js';
import { NO_DOCUMENT, type Operation, readOperation } from './operation.js';
import { checkData } from './schema/check-data.js';
import type { SchemaInUse } from './schema/schema-in-use.js';
import { gapsIn } from './selection.js';

const MAX_SHOWN = 8;
const IF_INTENDED = 'If this is intended, add outsideContract().';

/** Holds an operation against the schema. The stub that answers must be known, since it may excuse the request. */
export function checkOperation(request: RequestRecord, contract: SchemaInUse): void {
  const { stubs, verifier } = contract.core;
  const entry = stubs.answering(request);
  const operation = request.read(readOperation);
  if (operation === NO_DOCUMENT || entry?.isOutsideContract('request')) return;
  const faults =
    operation.cause === undefined ? contract.faultsOf(operation.value, request) : [operation.cause];
  if (faults.length === 0) return;
  const isUndecided = operation.cause !== undefined && operation.undecided;
  const headline = isUndecided
    ? `It cannot be checked whether ${describeRequest(request)} keeps to ${contract.name}.`
    : `The client is wrong: ${describeRequest(request)} breaks ${contract.name}.`;
  const ending = entry ? [`  Answered by ${entry.toString()}`, `  ${IF_INTENDED}`] : [];
  verifier.add(() => ({
    message: assemble([headline, ...linesOf('graphql', faults), ...ending]),
    frames: (entry?.site ?? contract.site).frames,
  }));
}

/** Holds a result against the schema, whoever answers. With no schema, a GraphQL stub's data is held against the selection. */
export class ResultCheck implements Corrector {
  mayCorrect = false;
  correction: string | undefined;
  readonly #request: RequestRecord;
  readonly #contract: SchemaInUse | undefined;
  readonly #graphQLStubs: WeakSet<StubEntry>;
  readonly #core: Core;

  constructor(
    request: RequestRecord,
    contract: SchemaInUse | undefined,
    graphQLStubs: WeakSet<StubEntry>,
    core: Core,
  ) {
    this.#request = request;
    this.#contract = contract;
    this.#graphQLStubs = graphQLStubs;
    this.#core = core;
  }

  /** To be called when the response begins. Gives the check for its body, if there is one to make. */
  begin(): ((content: Content) => void) | undefined {
    const request = this.#request;
    const entry = this.#core.stubs.answering(request);
    const operation = request.read(readOperation);
    if (operation.cause !== undefined || entry?.isOutsideContract('response')) return undefined;
    const contract = this.#contract;
    if (contract?.faultsOf(operation.value, request).length === 0) {
      this.mayCorrect = true;
      return (content) =>
        this.#report(this.#checkBySchema(content, operation.value, contract), entry, contract);
    }
    if (!entry || !this.#graphQLStubs.has(entry)) return undefined;
    return (content) => this.#report(gapsInResult(content, operation.value), entry, undefined);
  }

  #checkBySchema(content: Content, operation: Operation, contract: SchemaInUse): string[] {
    const result = resultIn(content);
    if (!result) return [];
    const { faults, selected } = checkData(result.data, operation, this.#request, contract);
    if (selected && canonicalJSON(selected) !== canonicalJSON(result.data))
      this.correction = writeJSON('The result', { ...result, data: selected });
    return faults;
  }

  #report(faults: readonly string[], entry: StubEntry | undefined, contract: SchemaInUse | undefined): void {
    if (faults.length === 0) return;
    this.#core.verifier.add(() => ({
      message: dataReport(faults, this.#request, entry, contract),
      frames: (entry ?? contract)?.site.frames,
    }));
  }
}

/** The body, if it is a result that has data. */
function resultIn(content: Content): Record<string, unknown> | undefined {
  const json = wholeJSON(readJSON(content));
  const result = json.cause === undefined ? json.value.root : undefined;
  return isRecord(result) && result.data !== undefined ? result : undefined;
}

function gapsInResult(content: Content, operation: Operation): string[] {
  const result = resultIn(content);
  return result ? gapsIn(result.data, operation).map((gap) => gap.replace(/^data\./, '')) : [];
}

function dataReport(
  faults: readonly string[],
  request: RequestRecord,
  entry: StubEntry | undefined,
  contract: SchemaInUse | undefined,
): string {
  const subject = entry ? `The data of the stub ${describeStub(entry)},` : "A handler's data";
  const advice = contract
    ? `No server with this schema could send it. ${IF_INTENDED}`
    : `A client drops such data without a word. Add the field, or null. ${IF_INTENDED}`;
  const headline = `${subject} does not fit what ${describeRequest(request)} selects${contract ? ` from ${contract.name}` : ''}.`;
  return assemble([headline, ...linesOf('data', faults), advice]);
}

function linesOf(kind: string, faults: readonly string[]): string[] {
  const shown = faults.length > MAX_SHOWN ? [...faults.slice(0, MAX_SHOWN), '… and more'] : faults;
  return shown.map((fault) => line('✗', kind, fault));
}
