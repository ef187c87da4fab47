/** Values that an item might fit, by index. Items that are alike share one list. */
export type Candidates = readonly number[];

/**
 * Gives each item a value of its own, wherever that is possible (a maximum bipartite matching). Stops after
 * `maxLeft` items that get none, and returns those and the values that are left over.
 */
export function assign(
  valueCount: number,
  /** For each item: a list to try first, and the list of all that it might fit. */
  lists: readonly (readonly [likely: Candidates, all: Candidates])[],
  fits: (item: number, value: number) => boolean,
  maxLeft: number,
): { items: number[]; values: number[] } {
  const owners = new Int32Array(valueCount).fill(-1);
  const owned = new Int32Array(lists.length).fill(-1);
  const firstFree = new Map<Candidates, number>();

  function takeFree(item: number, candidates: Candidates): boolean {
    let at = firstFree.get(candidates) ?? 0;
    while (at < candidates.length && owners[candidates[at]!]! >= 0) at++;
    firstFree.set(candidates, at);
    for (; at < candidates.length; at++) {
      const value = candidates[at]!;
      if (owners[value]! >= 0 || !fits(item, value)) continue;
      [owners[value], owned[item]] = [item, value];
      return true;
    }
    return false;
  }

  /** Looks, breadth first, for a chain of items that can each move on to another value. */
  function displace(start: number): boolean {
    const reachedFrom = new Map<number, number>();
    const unreached = new Map<Candidates, Candidates>();
    const queue = [start];
    for (const item of queue) {
      const all = lists[item]![1];
      const rest: number[] = [];
      for (const value of unreached.get(all) ?? all) {
        if (reachedFrom.has(value)) continue;
        if (!fits(item, value)) rest.push(value);
        else if (reachedFrom.set(value, item) && owners[value]! >= 0) queue.push(owners[value]!);
        else {
          for (let next = value; next >= 0;) {
            const mover = reachedFrom.get(next)!;
            owners[next] = mover;
            [owned[mover], next] = [next, owned[mover]!];
          }
          return true;
        }
      }
      unreached.set(all, rest);
    }
    return false;
  }

  // The choosiest first, so that few have to move again.
  const order = [...lists.keys()].sort((a, b) => lists[a]![1].length - lists[b]![1].length);
  const waiting = order
    .filter((item) => !takeFree(item, lists[item]![0]))
    .filter((item) => !takeFree(item, lists[item]![1]));
  const items: number[] = [];
  for (const item of waiting) if (items.length < maxLeft && !displace(item)) items.push(item);
  return { items, values: [...owners.keys()].filter((value) => owners[value]! < 0) };
}
