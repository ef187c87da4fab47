import { asPointer, looseSteps, type Step } from './lookalikes.js';
import { childOf, pathText, type Selector } from './selector.js';

const STEP = /(?:^|(?<!^)\.)([^.[\]]+)|\[(?:(0|[1-9]\d*)|'((?:\\.|[^'\\])*)'|("(?:\\.|[^"\\])*"))\]/gsy;

/** A path such as `items[0].sku` or `meta['a.b']`. It needs no library, so the common case loads none. */
export function plainPath(path: string): Selector {
  const steps = parseSteps(path);
  const location = steps.map(({ key }) => key);
  return {
    select({ root }) {
      let value = root;
      for (const step of location) if ((value = childOf(value, step)) === undefined) return [];
      return [{ value, location }];
    },
    lookalikes: ({ root }) => [...looseSteps(root, steps), ...asPointer(root, path)],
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

function parseSteps(path: string): Step[] {
  const steps: Step[] = [];
  let length = 0;
  for (const [text, name, index, single, double] of path.matchAll(STEP)) {
    if (name === '*' || name?.trim() !== name) break;
    length += text.length;
    if (index !== undefined) steps.push({ key: Number(index), text });
    else steps.push({ key: name ?? single?.replace(/\\(.)/gs, '$1') ?? unquote(double!, path), text });
  }
  if (length > 0 && length === path.length) return steps;
  throw new TypeError(
    `withJSON: the path '${path}' is malformed at character ${length + 1}. Write it as items[0].id, or as ` +
      `meta['odd.key'] for an unusual key. For wildcards, filters and negative indexes start with $, as in $.items[*].id.`,
  );
}

function unquote(key: string, path: string): string {
  try {
    return JSON.parse(key) as string;
  } catch {
    throw new TypeError(
      `withJSON: the path '${path}' is malformed: ${key} has an escape or a character that a JSON string cannot have. A dot in quotes needs no backslash.`,
    );
  }
}
