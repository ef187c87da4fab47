import type { Core } from '../../../core/dispatch/core.js';
import { describeRequest } from '../../../core/reporting/describe.js';
import type { Side } from '../../../core/stubs/stub-entry.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { Inspector } from '../../../http/response/inspected-writer.js';
import type { Head } from '../../../http/response/response-writer.js';
import type { Site } from '../../../platform/call-site.js';
import type { Contract } from '../contract.js';
import { type Call, callOf } from './calls.js';
import { checkRequest } from './check-request.js';
import { checkHead, checkResponseBody } from './check-response.js';
import { Findings } from './findings.js';
import { noOperationReport, requestReport, responseReport } from './report.js';

/** The checks of one request and of its response. A breach fails the test, and changes no answer. */
export class ExchangeCheck {
  readonly #request: RequestRecord;
  readonly #contracts: readonly Contract[];
  readonly #core: Core;
  readonly #site: Site;
  #isRequestChecked = false;

  constructor(request: RequestRecord, contracts: readonly Contract[], core: Core, site: Site) {
    this.#request = request;
    this.#contracts = contracts;
    this.#core = core;
    this.#site = site;
  }

  checkRequest(): void {
    if (this.#isRequestChecked) return;
    this.#isRequestChecked = true;
    if (this.#isExcused('request')) return;
    const request = this.#request;
    const call = callOf(request);
    if (!call) return this.#fail(() => noOperationReport(this.#contracts, request));
    const findings = new Findings(call.contract.exact);
    this.#guard(call, () => findings.attempt('request', () => checkRequest(call, request, findings)));
    if (!findings.isClean) this.#fail(() => requestReport(call.operation, request, findings));
  }

  /** Checks the head now, and gives the check for the body if the body can be checked. */
  checkResponse(head: Head, isEmpty: boolean): ReturnType<Inspector> {
    // A stub may answer before the stage has got to the request, whose report should come first.
    this.checkRequest();
    const call = callOf(this.#request);
    if (!call || this.#isExcused('response')) return undefined;
    const media = this.#checkPartOfResponse(call, head, (findings) =>
      checkHead(call.operation, head, isEmpty, findings),
    );
    if (!media) return undefined;
    return (content) =>
      this.#checkPartOfResponse(call, head, (findings) => checkResponseBody(media, content, findings));
  }

  #checkPartOfResponse<T>(call: Call, { status }: Head, check: (findings: Findings) => T): T | undefined {
    const findings = new Findings(call.contract.exact);
    const result = this.#guard(call, () => findings.attempt('body', () => check(findings)));
    if (!findings.isClean) this.#fail(() => responseReport(call.operation, this.#request, findings, status));
    return result;
  }

  /** An error in a check, such as one from a user's format, goes to `verify()`. */
  #guard<T>({ contract }: Call, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      const what = `the check of ${describeRequest(this.#request)} against ${contract.document.name}`;
      this.#core.verifier.addError(what, error, this.#site);
      return undefined;
    }
  }

  #isExcused(side: Side): boolean {
    return this.#core.stubs.answering(this.#request)?.isOutsideContract(side) ?? false;
  }

  #fail(report: () => string): void {
    const { stubs, verifier } = this.#core;
    verifier.add(() => ({
      message: report(),
      frames: (stubs.answering(this.#request)?.site ?? this.#site).frames,
    }));
  }
}
