import type { WebMock } from 'webmocks';
import { TAKE_UNMATCHED } from '../core/verification/runner-keys.js';

/** For a test that has failed: an error with each report of an unmatched request that its failures do not show yet. */
export function unmatchedBeside(reports: readonly string[], failures: readonly unknown[]): Error | undefined {
  const shown = failures
    .flat()
    .map((failure) => String((failure as Partial<Error> | undefined)?.message ?? failure));
  const unseen = [...new Set(reports)].filter(
    (report) => !shown.some((text) => text.includes(report.split('\n', 1)[0]!)),
  );
  if (unseen.length === 0) return undefined;
  const error = new Error(
    `This test also had requests that no stub matched, which may be why it failed.\n\n${unseen.join('\n\n')}`,
  );
  error.stack = `Error: ${error.message}`;
  return error;
}

export function takeUnmatched(webMock: WebMock): string[] {
  return webMock[TAKE_UNMATCHED]();
}
