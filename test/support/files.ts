import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A path in a folder that is removed after the test. */
export function temporaryPath(name) {
  const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}
