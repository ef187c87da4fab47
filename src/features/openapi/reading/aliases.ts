/** YAML's aliases let a few lines stand for billions of values. */
const MAX_REPEATS = 1_000_000;

/** Whether a walk down to `depth` would meet too many values a second time. It takes time by the file's size, not the walk's. */
export function repeatsTooMuch(root: unknown, depth = Infinity): boolean {
  const seen = new Set<object>();
  let repeats = 0;
  /** The objects and arrays of one level, each with the number of ways that lead to it. */
  let level = new Map<object, number>([[[root], 1]]);
  for (let at = 0; at <= depth && level.size > 0 && repeats <= MAX_REPEATS; at++) {
    const next = new Map<object, number>();
    for (const [container, ways] of level) {
      const items: unknown[] = Object.values(container);
      repeats += items.length * (seen.has(container) ? ways : ways - 1);
      seen.add(container);
      for (const item of items)
        if (typeof item === 'object' && item !== null) next.set(item, (next.get(item) ?? 0) + ways);
    }
    level = next;
  }
  return repeats > MAX_REPEATS;
}

export function tooManyRepeats(what: string, advice: string): Error {
  const limit = MAX_REPEATS.toLocaleString('en');
  return new Error(
    `useOpenAPI: ${what} would go through more than ${limit} values that aliases repeat, which is the limit. ${advice}`,
  );
}
