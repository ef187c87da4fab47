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
import { NO_DOCUMENT, readOperation } from './operation.js';
import { checkData } from './schema/check-data.js';
import type { SchemaInUse } from './schema/schema-in-use.js';
import { gapsIn } from './selection.js';
import { splitBatch } from './transports.js';

const MAX_SHOWN = 8;
const IF_INTENDED = 'If this is intended, add outsideContract().';

/** Holds an operation against the schema. The stub that answers must be known, since it may excuse the request. */
export function checkOperation(request: RequestRecord, contract: SchemaInUse): void {
  const { stubs, verifier } = contract.core;
  const entry = stubs.answering(request);
  const operation = request.read(readOperation);
  if (operation === NO_DOCUMENT || entry?.isOutsideContract('request')) return;
  const found = operation.cause === undefined ? contract.faultsOf(operation.value, request) : operation;
  const faults = found.cause === undefined ? found.value : [found.cause];
  if (faults.length === 0) return;
  const isUndecided = found.cause !== undefined && found.undecided;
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
    const entry = this.#core.stubs.answering(this.#request);
    if (entry?.isOutsideContract('response')) return undefined;
    this.mayCorrect = splitBatch(this.#request).some((part) => this.#isValid(part));
    const isGraphQLStub = entry !== undefined && this.#graphQLStubs.has(entry);
    return this.mayCorrect || isGraphQLStub ? (content) => this.#checkBody(content, entry) : undefined;
  }

  /** An ordinary stub answers a batch whole, with a list of results. */
  #checkBody(content: Content, entry: StubEntry | undefined): void {
    const json = wholeJSON(readJSON(content));
    if (json.cause !== undefined) return;
    const { root } = json.value;
    const parts = splitBatch(this.#request);
    let exact = root;
    if (parts[0] === this.#request) exact = this.#checkResult(root, this.#request, entry);
    else if (Array.isArray(root))
      exact = root.map((result: unknown, i) =>
        parts[i] ? this.#checkResult(result, parts[i], entry) : result,
      );
    if (exact !== root && canonicalJSON(exact) !== canonicalJSON(root))
      this.correction = writeJSON('The result', exact);
  }

  /** Reports the faults of one operation's result, and gives the result that a server would have sent. */
  #checkResult(result: unknown, part: RequestRecord, entry: StubEntry | undefined): unknown {
    const operation = part.read(readOperation);
    if (operation.cause !== undefined || !isRecord(result) || result.data === undefined) return result;
    if (this.#contract && this.#isValid(part)) {
      const { faults, selected } = checkData(result.data, operation.value, part, this.#contract);
      this.#report(faults, part, entry, this.#contract);
      return selected ? { ...result, data: selected } : result;
    }
    if (entry && this.#graphQLStubs.has(entry)) {
      const gaps = gapsIn(result.data, operation.value).map((gap) => gap.replace(/^data\./, ''));
      this.#report(gaps, part, entry, undefined);
    }
    return result;
  }

  /** Whether there is a schema, and the operation keeps to it. */
  #isValid(part: RequestRecord): boolean {
    const operation = part.read(readOperation);
    if (operation.cause !== undefined || !this.#contract) return false;
    const faults = this.#contract.faultsOf(operation.value, part);
    return faults.cause === undefined && faults.value.length === 0;
  }

  #report(
    faults: readonly string[],
    part: RequestRecord,
    entry: StubEntry | undefined,
    contract: SchemaInUse | undefined,
  ): void {
    if (faults.length === 0) return;
    this.#core.verifier.add(() => ({
      message: dataReport(faults, part, entry, contract),
      frames: (entry ?? contract)?.site.frames,
    }));
  }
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
