import { nodeGlobal, oncePerThread } from './node-global.js';

interface Jest {
  /** Since Jest 29.5. */
  isEnvironmentTornDown?(): boolean;
}

/** Whether this copy of the library runs in a test file's sandbox, as under Jest, and so may be outlived by its patches. */
export const isInSandbox = globalThis !== nodeGlobal;

const newest = oncePerThread<{ sandbox?: WeakRef<object> }>('newest-sandbox', () => ({}));
const ownSandbox = globalThis;
const ownJest = isInSandbox ? findJest() : undefined;
if (isInSandbox) newest.sandbox = new nodeGlobal.WeakRef(ownSandbox);

/** Whether the test file that loaded this copy is over. Jest runs no `afterAll` for a file with no test to run. */
export function hasSandboxEnded(): boolean {
  if (!isInSandbox) return false;
  // A thread runs one file at a time, so a newer sandbox shows it too.
  return newest.sandbox?.deref() !== ownSandbox || ownJest?.isEnvironmentTornDown?.() === true;
}

function findJest(): Jest | undefined {
  try {
    // Jest answers this itself, in any module that it has loaded. A bundler does not follow `module.require`.
    return (module.require('@jest/globals') as { jest: Jest }).jest;
  } catch {
    return undefined;
  }
}
