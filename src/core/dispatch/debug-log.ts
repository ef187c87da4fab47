import { builtin } from '../../platform/load.js';
import { describeRequest } from '../reporting/describe.js';
import { escapeControls } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';

/** Read for each server, since `util.debuglog` misses a variable that a runner sets after the start. */
export function isDebugging(): boolean {
  const { NODE_DEBUG } = process.env;
  return NODE_DEBUG !== undefined && /(?:^|,)\s*(?:webmocks|(?:web\w*)?\*)\s*(?:,|$)/i.test(NODE_DEBUG);
}

/** Straight to the descriptor, which no runner holds back or mocks. */
export function debugLog(text: string): void {
  try {
    builtin('node:fs').writeSync(2, `WEBMOCKS ${process.pid}: ${text}\n`);
  } catch {
    // A pipe that is full refuses a synchronous write.
    process.stderr.write(`WEBMOCKS ${process.pid}: ${text}\n`);
  }
}

export function exchangeLine(request: RequestRecord): string {
  const by = request.stub ? `, by the stub ${request.stub.toString()}` : '';
  // A message has no origin and no status of its own.
  const outcome = request.origin && ` at ${request.origin}: ${request.responseStatus ?? 'no response'}`;
  return escapeControls(`${describeRequest(request)}${outcome}${by}`);
}
