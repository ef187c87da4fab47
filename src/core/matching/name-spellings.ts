import type { Fields } from '../../http/request/url-encoded.js';

// Encoders write one piece of nested data as `a[0][b]`, `a[][b]`, `a[b]` or `a[0].b`, and axios marks JSON as `a{}`.
// Which of these the real server reads cannot be known, so another spelling is neither a match nor a miss.

/** A key, a list's index, or `''` for an item that has no index. */
const STEP = /\[[^[\]]*\]|[^.[]+/g;

const MARK = /[[.{?]/;

/** The fields that some spelling puts at or under a name, each with the rest of its name in brackets. */
export function* underAnySpelling<Value>(
  fields: Fields<Value>,
  name: string,
): Iterable<{ field: Fields<Value>[number]; rest: string }> {
  const [, first] = /^\??([^.[{]+)/.exec(name) ?? [];
  if (first === undefined) return;
  let wanted: string[] | undefined;
  for (const field of fields) {
    const [sent] = field;
    const rest = sent.startsWith(first) ? restAfter((wanted ??= stepsOf(name)), stepsOf(sent)) : undefined;
    if (rest !== undefined) yield { field, rest };
  }
}

/** Whether a name has any mark of nested data. */
export function isNested(name: string): boolean {
  return MARK.test(name);
}

/** Whether a name that was sent is this one, or lies under it, in some spelling. */
export function maySpell(sent: string, name: string): boolean {
  const [found] = underAnySpelling([[sent, '']], name);
  return found !== undefined;
}

function stepsOf(name: string): string[] {
  if (!isNested(name)) return [name];
  const bare = name.replace(/^\?|\{\}$/g, '');
  return (bare.match(STEP) ?? []).map((step) => (step.startsWith('[') ? step.slice(1, -1) : step));
}

function restAfter(wanted: readonly string[], sent: readonly string[]): string | undefined {
  let at = 0;
  for (const [i, step] of wanted.entries()) {
    if (i === 0 || !isItem(step)) {
      while (i > 0 && isItem(sent[at])) at++;
      if (sent[at++] !== step) return undefined;
    } else if (step !== '' && isItem(sent[at])) {
      if (sent[at] !== '' && sent[at] !== step) return undefined;
      at++;
    }
  }
  return sent
    .slice(at)
    .map((step) => `[${step}]`)
    .join('');
}

function isItem(step: string | undefined): boolean {
  return step !== undefined && /^\d*$/.test(step);
}
