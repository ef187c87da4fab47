import { type Location, pathText, type Selector } from './selector.js';

const STEP = /(?:^|(?<!^)\.)([^.[\]]+)|\[(?:(0|[1-9]\d*)|'((?:\\.|[^'\\])*)'|("(?:\\.|[^"\\])*"))\]/gsy;
const INDEX = /^(?:0|[1-9]\d*)$/;

/** A path such as `items[0].sku` or `meta['a.b']`. It needs no library, so the common case loads none. */
export function plainPath(path: string): Selector {
  const location = parseSteps(path);
  return {
    select({ root }) {
      let value = root;
      for (const step of location) if ((value = childOf(value, step)) === undefined) return [];
      return [{ value, location }];
    },
    reach({ root }) {
      let value = root;
      let depth = 0;
      while (depth < location.length && childOf(value, location[depth]!) !== undefined) {
        value = childOf(value, location[depth++]!);
      }
      return { at: pathText(location.slice(0, depth)), value };
    },
  };
}

function childOf(value: unknown, step: string | number): unknown {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
  if (typeof step === 'string' && Array.isArray(value) && !INDEX.test(step)) return undefined;
  return (value as Record<string | number, unknown>)[step];
}

function parseSteps(path: string): Location {
  const steps: (string | number)[] = [];
  let length = 0;
  for (const [text, name, index, single, double] of path.matchAll(STEP)) {
    if (name === '*' || name?.trim() !== name) break;
    length += text.length;
    if (index !== undefined) steps.push(Number(index));
    else steps.push(name ?? single?.replace(/\\(.)/gs, '$1') ?? (JSON.parse(double!) as string));
  }
  if (length > 0 && length === path.length) return steps;
  throw new TypeError(
    `withJSON: the path '${path}' is malformed at character ${length + 1}. Write it as items[0].id, or as ` +
      `meta['odd.key'] for an unusual key. For wildcards, filters and negative indexes start with $, as in $.items[*].id.`,
  );
}
