import type { RunningTest } from '../core/verification/runner-keys.js';

/** A test or a suite, as a runner keeps it. */
interface Named {
  readonly name: string;
}

/** Finds a test beneath the root of its file, whose own name does not count. */
export function identify<Node extends Named>(
  file: string,
  root: Node,
  test: Node,
  childrenOf: (node: Node) => readonly Node[] | undefined,
): ReturnType<RunningTest['identify']> {
  const all = [...leavesOf(root, [], childrenOf)];
  const at = all.findIndex(({ node }) => node === test);
  const names = all[at]?.names ?? [test.name];
  const namesakes = all
    .slice(0, Math.max(at, 0))
    .filter((other) => JSON.stringify(other.names) === JSON.stringify(names));
  return { file, names, namesakesBefore: namesakes.length };
}

function* leavesOf<Node extends Named>(
  node: Node,
  names: string[],
  childrenOf: (node: Node) => readonly Node[] | undefined,
): Generator<{ node: Node; names: string[] }> {
  const children = childrenOf(node);
  if (!children) yield { node, names };
  for (const child of children ?? []) yield* leavesOf(child, [...names, child.name], childrenOf);
}
