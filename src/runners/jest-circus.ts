import type { RunningTest } from '../core/verification/runner-keys.js';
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
  readonly currentlyRunningTest?: (Block & { errors: unknown[] }) | null;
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

/** The full name of each `test.concurrent`. */
export function concurrentTestNames(): Set<string> {
  const nameOf = ({ name, parent }: Block): string => (parent?.parent ? `${nameOf(parent)} ${name}` : name);
  return new Set(
    [...blocksIn(state()?.rootDescribeBlock)].filter(({ concurrent }) => concurrent).map(nameOf),
  );
}
