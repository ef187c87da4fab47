import type { RequestPattern } from '../matching/request-pattern.js';
import { matchPath } from '../matching/path-pattern.js';
import { isPreflight } from '../../http/request/preflight.js';
import { describeCall, describeRequest } from './describe.js';
import { CORS_FIX, TRUST_FIX } from './fixes.js';
import type { NearMiss } from './near-miss.js';
import { proxyHint } from './proxy-hint.js';
import type { ServerState, StubFacts } from './server-state.js';
import { grouped, some } from './text.js';

/** What, outside the requests that came, may explain why one did not. */
export function hintsForMissing(pattern: RequestPattern, state: ServerState): string[] {
  const hints = state.hints?.() ?? hintsForRequest(pattern, state);
  return hints.length === 0 ? [] : ['', ...hints];
}

function hintsForRequest(pattern: RequestPattern, state: ServerState): string[] {
  const { records, notes, dropped } = state.history;
  const { unowned } = state.history;
  const hints = [...notes, ...(unowned?.describe(unowned.requests()) ?? [])];
  const uploading = state.uploading();
  if (uploading.length > 0)
    hints.push(`Still uploading, and so not yet in the history: ${some(uploading, 3, describeRequest)}.`);
  const onTheirWay = state.onTheirWay();
  if (onTheirWay.length > 0) {
    const calls = some(onTheirWay, 3, ({ outline }) => describeCall(outline, 120));
    hints.push(
      `Begun by a client, and not yet here: ${calls}. Await the call, or use \`await ….wasRequestedWithin(ms)\`.`,
    );
  }
  if (state.handshaking()) hints.push(`A client began a TLS handshake and has not finished it. ${TRUST_FIX}`);
  const preflight = records.findLast((it) => it.unmatched && isPreflight(it) && matchPath(pattern.path, it));
  if (preflight) {
    hints.push(
      `${describeRequest(preflight)} is a CORS preflight that got 501, so the browser held the request back. ${CORS_FIX}`,
    );
  }
  if (dropped > 0) hints.push(`maxHistory has dropped the first ${grouped(dropped)} of the requests.`);
  if (records.length + dropped + hints.length === 0) {
    hints.push(
      ...whyNothingCame(state),
      'Was the call awaited? For code that finishes later, use `await ….wasRequestedWithin(ms)`.',
    );
  }
  if (!records.some((it) => matchPath(pattern.path, it))) hints.push(...proxyHint(state.baseURL()));
  return hints;
}

function whyNothingCame(state: ServerState): string[] {
  const baseURL = state.baseURL();
  const origins = state.intercepted();
  if (origins.length > 0 && state.history.unowned) {
    return [
      `Nothing reached this test's server, which intercepts ${some(origins, 5, String)}. Does the app use that very scheme, host and port? appEnv({ blockNetwork: true }) names any other.`,
      'The app may have answered from a cache, or have made the call from a queue that another running test had started. For a queue, use appEnv({ serial: true }).',
    ];
  }
  if (origins.length > 0) {
    return [
      `Nothing reached the server, which intercepts ${some(origins, 5, String)}. Does the client use that very scheme, host and port? webMock.blockNetwork() names any other.`,
      'What gets past an intercept: a worker thread, a child process (use webMock.proxyEnv()), a client that resolves names itself as grpc-js does, and a tunnel through a SOCKS proxy.',
    ];
  }
  return [
    baseURL === undefined
      ? 'The server was never started. Call `await webMock.start()`.'
      : `Nothing reached ${baseURL}. Is the client pointed at webMock.baseURL or webMock.urlFor(…)? For a hard-coded URL, use webMock.intercept(…).`,
  ];
}

/** `withBody`, `withJSON` and `withHeader` exist on both sides of `toRespond()`, so leaving it out compiles. */
export function forgottenResponse(stub: StubFacts, { findings }: NearMiss<unknown>): string[] {
  const suspect = findings.some(
    ({ condition, mismatches }) =>
      mismatches.length > 0 && ['body', 'json', 'xml', 'header'].includes(condition.kind),
  );
  return suspect && !stub.hasResponse && stub.pattern.title === undefined
    ? [
        '  This stub has no toRespond(), so all its with… calls are conditions on the request. Was one meant for the response?',
      ]
    : [];
}
