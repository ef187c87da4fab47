import { maskLiterals } from './script-filter.js';
import { childOf, quotedKey, type Selector } from './selector.js';

// A path that finds nothing may have been meant in another way. These are the ways that people do mean.

type Lookalikes = ReturnType<Required<Selector>['lookalikes']>;

/** One step of a plain path, and its text in that path. */
export interface Step {
  readonly key: string | number;
  readonly text: string;
}

/** A plain path in which a key has dots or brackets, or which leaves out the index of an array. */
export function* looseSteps(value: unknown, steps: readonly Step[], path = ''): Lookalikes {
  if (value === undefined) return;
  const [first] = steps;
  if (!first) {
    yield { value, path: path.includes('[*]') ? `$${path}` : path.replace(/^\./, '') };
    return;
  }
  yield* looseSteps(childOf(value, first.key), steps.slice(1), path + stepText(first.key));
  if (Array.isArray(value)) {
    if (typeof first.key === 'number' || /^\d+$/.test(first.key)) return;
    for (const item of value) if (typeof item === 'object') yield* looseSteps(item, steps, `${path}[*]`);
    return;
  }
  let key = first.text.replace(/^\./, '');
  for (let i = 1; i < steps.length; i++) {
    key += steps[i]!.text;
    yield* looseSteps(childOf(value, key), steps.slice(i + 1), path + quotedKey(key));
  }
}

/** A JSON Pointer (RFC 6901), with or without its first slash. */
export function asPointer(root: unknown, pointer: string): Lookalikes {
  if (!pointer.includes('/')) return [];
  const keys = pointer.replace(/^#?\//, '').split('/');
  const steps = keys.map((text) => ({
    key: /^(?:0|[1-9]\d{0,8})$/.test(text) ? Number(text) : text.replaceAll('~1', '/').replaceAll('~0', '~'),
    text: `/${text}`,
  }));
  return looseSteps(root, steps);
}

/** The JSONPaths in which some neighbouring names of this one are a single key with dots. */
export function withDottedKeys(path: string): string[] {
  const paths: string[] = [];
  for (const { 0: run, index } of maskLiterals(path).matchAll(/(?:\.[\p{L}_][\p{L}\d_]*){2,}/gu)) {
    const names = run.slice(1).split('.');
    const dotted = (from: number, to?: number): string =>
      names
        .slice(from, to)
        .map((name) => `.${name}`)
        .join('');
    for (let from = 0; from < names.length; from++) {
      const before = path.slice(0, index) + dotted(0, from);
      const descends = before.endsWith('.') ? '.' : '';
      for (let to = from + 2; to <= names.length; to++) {
        const key = quotedKey(names.slice(from, to).join('.'));
        paths.push(before + descends + key + dotted(to) + path.slice(index + run.length));
      }
    }
  }
  return paths;
}

function stepText(key: string | number): string {
  if (typeof key === 'number') return `[${key}]`;
  return /^[\p{L}_][\p{L}\d_]*$/u.test(key) ? `.${key}` : quotedKey(key);
}
