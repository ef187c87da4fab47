import type { RunningTest } from '../core/verification/runner-keys.js';
import { messageOf } from '../platform/kinds.js';
import { identify } from './test-tree.js';

// Jest has no public way to run a hook last, nor to ask about the test at hand. Its runner keeps its state on the
// sandbox's global object. Under another runner, each of these does nothing.

interface Block {
  readonly name: string;
  readonly parent?: Block;
  readonly children?: Block[];
  readonly hooks: { fn: unknown }[];
  readonly concurrent?: boolean;
}

interface State {
  readonly rootDescribeBlock: Block;
  readonly currentlyRunningTest?: (Block & { errors: unknown[]; failing?: boolean }) | null;
}

function state(): State | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  return key && (Reflect.get(globalThis, key) as State);
}

function* blocksIn(block: Block | undefined): Generator<Block> {
  if (block) yield block;
  for (const child of block?.children ?? []) yield* blocksIn(child);
}

/** Moves an `afterEach` behind all others of the file. It then runs after every test, also those of other suites. */
export function runLast(hook: () => unknown): void {
  const root = state()?.rootDescribeBlock;
  if (!root) return;
  for (const { hooks = [] } of [...blocksIn(root)]) {
    const at = hooks.findIndex(({ fn }) => fn === hook);
    if (at >= 0) {
      root.hooks.push(...hooks.splice(at, 1));
      return;
    }
  }
}

export function runningTest(file: string | undefined): RunningTest | undefined {
  const { rootDescribeBlock: root, currentlyRunningTest: test } = state() ?? {};
  if (!root || !test || file === undefined) return undefined;
  return {
    hasFailed: () => test.errors.length > 0,
    identify: () => identify<Block>(file, root, test, ({ children }) => children),
  };
}

export function failuresOfTest(): unknown[] {
  return state()?.currentlyRunningTest?.errors ?? [];
}

/**
 * For a `test.failing`, in whose hooks Jest excuses no error: takes `hasProblem` as the failure that the test expects, and
 * returns true. Jest has by now dropped the body's error, or added one of its own if the body had none.
 */
export function excuseIfFailing(hasProblem: boolean): boolean {
  const test = state()?.currentlyRunningTest;
  if (!test?.failing) return false;
  const complaint = test.errors.findIndex((error) =>
    /^Failing test passed/.test(messageOf([error].flat()[0])),
  );
  if (hasProblem && complaint >= 0) test.errors.splice(complaint, 1);
  return test.errors.length === 0;
}

/** The full name of each `test.concurrent`. */
export function concurrentTestNames(): Set<string> {
  const nameOf = ({ name, parent }: Block): string => (parent?.parent ? `${nameOf(parent)} ${name}` : name);
  return new Set(
    [...blocksIn(state()?.rootDescribeBlock)].filter(({ concurrent }) => concurrent).map(nameOf),
  );
}
