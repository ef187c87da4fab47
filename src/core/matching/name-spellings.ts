import type { Fields } from '../../http/request/url-encoded.js';

// Encoders write one piece of nested data as `a[0][b]`, `a[][b]`, `a[b]` or `a[0].b`, and axios marks JSON as `a{}`.
// Which of these the real server reads cannot be known, so another spelling is neither a match nor a miss.

/** A key, a list's index, or `''` for an item that has no index. */
const STEP = /\[([^[\]]*)\]|([^.[]+)/g;

const MARK = /[[.{?]/;

/** The fields that some spelling puts at or under a name, each with the rest of its name in brackets. */
export function underAnySpelling<Value>(
  fields: Fields<Value>,
  name: string,
): { sent: string; rest: string; value: Value }[] {
  const [, first] = /^\??([^.[{]+)/.exec(name) ?? [];
  const related = first === undefined ? [] : fields.filter(([sent]) => sent.startsWith(first));
  if (related.length === 0) return [];
  const wanted = stepsOf(name);
  return related.flatMap(([sent, value]) => {
    const rest = restAfter(wanted, stepsOf(sent));
    return rest === undefined ? [] : { sent, rest, value };
  });
}

/** Whether a name has any mark of nested data. */
export function isNested(name: string): boolean {
  return MARK.test(name);
}

/** Whether a name that was sent is this one, or lies under it, in some spelling. */
export function maySpell(sent: string, name: string): boolean {
  return underAnySpelling([[sent, '']], name).length > 0;
}

function stepsOf(name: string): string[] {
  if (!isNested(name)) return [name];
  const bare = name.replace(/^\?|\{\}$/g, '');
  return Array.from(bare.matchAll(STEP), ([, inBrackets, plain]) => inBrackets ?? plain!);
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
