import type { Core } from '../../core/dispatch/core.js';
import { isRecord } from '../../platform/kinds.js';
import { line } from '../../core/reporting/checklist.js';
import { describeRequest } from '../../core/reporting/describe.js';
import { describeStub } from '../../core/reporting/stub-report.js';
import { assemble } from '../../core/reporting/text.js';
import { readJSON, wholeJSON } from '../../http/request/json-body.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Content } from '../../http/request/text-body.js';
import type { StubEntry } from '../../core/stubs/stub-entry.js';
import { NO_DOCUMENT, type Operation, readOperation } from './operation.js';
import { faultsInData } from './schema/check-data.js';
import type { SchemaInUse } from './schema/schema-in-use.js';
import { gapsIn } from './selection.js';

const MAX_SHOWN = 8;
const IF_INTENDED = 'If this is intended, add outsideContract().';

/** To be called once it is known which stub answers. */
export function checkOperation(request: RequestRecord, contract: SchemaInUse): void {
  const { stubs, verifier } = contract.core;
  const entry = stubs.answering(request);
  const operation = request.read(readOperation);
  if (operation === NO_DOCUMENT || entry?.isOutsideContract('request')) return;
  const faults =
    operation.cause === undefined ? contract.faultsOf(operation.value, request) : [operation.cause];
  if (faults.length === 0) return;
  const headline = `The client is wrong: ${describeRequest(request)} breaks ${contract.name}.`;
  const ending = entry ? [`  Answered by ${entry.toString()}`, `  ${IF_INTENDED}`] : [];
  verifier.add(() => ({
    message: assemble([headline, ...linesOf('graphql', faults), ...ending]),
    frames: (entry?.site ?? contract.site).frames,
  }));
}

/** Against the schema, whoever answers. With none, the data of a GraphQL stub is held against the selection. */
export function dataCheckFor(
  request: RequestRecord,
  contract: SchemaInUse | undefined,
  isGraphQLStub: (entry: StubEntry) => boolean,
  core: Core,
): ((content: Content) => void) | undefined {
  const entry = core.stubs.answering(request);
  const operation = request.read(readOperation);
  if (operation.cause !== undefined || entry?.isOutsideContract('response')) return undefined;
  const usable = contract?.faultsOf(operation.value, request).length === 0 ? contract : undefined;
  if (!usable && !(entry && isGraphQLStub(entry))) return undefined;
  return (content) => {
    const faults = faultsInResult(content, operation.value, request, usable);
    if (faults.length === 0) return;
    core.verifier.add(() => ({
      message: dataReport(faults, request, entry, usable),
      frames: (entry ?? usable)?.site.frames,
    }));
  };
}

function faultsInResult(
  content: Content,
  operation: Operation,
  request: RequestRecord,
  contract: SchemaInUse | undefined,
): string[] {
  const json = wholeJSON(readJSON(content));
  const result = json.cause === undefined ? json.value.root : undefined;
  if (!isRecord(result) || result.data === undefined) return [];
  if (contract) return faultsInData(result.data, operation, request, contract);
  return gapsIn(result.data, operation).map((gap) => gap.replace(/^data\./, ''));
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
