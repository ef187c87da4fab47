import { type Condition, HOLDS } from '../../matching/condition.js';
import { impliedOrigin } from '../../matching/conditions/origin.js';
import type { Origins } from '../../matching/declare-pattern.js';
import { type Expected, literal, PRESENT, type Scalar } from '../../matching/expected.js';
import { compareJSON } from '../../matching/json/compare-json.js';
import type { PathPattern } from '../../matching/path-pattern.js';
import { RequestPattern } from '../../matching/request-pattern.js';
import { isRecord } from '../../platform/kinds.js';
import type { RequestRecord } from '../../request/request-record.js';
import { ANY, type EntryRequest } from './entry-request.js';
import type { Aspect, RequestContent } from './request-content.js';

type Reader = (request: RequestRecord) => RequestContent;

/** What tells a recorded request from all that are not equal to it, but for its origin. */
export function identityOf(recorded: EntryRequest, read: Reader): string {
  return `${recorded.request.method}\n${recorded.request.canonicalPath}\n${contentKey(recorded, read)}`;
}

function contentKey({ request, knowsBody }: EntryRequest, read: Reader): string {
  const { query, headers, body } = request.read(read);
  return [query.key, headers.key, knowsBody && (body as Aspect).key].join('\n');
}

/** Makes patterns for the entries of one file. Those that differ only in method and path share their conditions. */
export function patternMaker(read: Reader, origins: Origins): (recorded: EntryRequest) => RequestPattern {
  const shared = new Map<string, Condition[]>();
  return (recorded) => {
    const key = `${recorded.base.origin}\n${contentKey(recorded, read)}`;
    if (!shared.has(key)) shared.set(key, conditionsOf(recorded, read, origins));
    return new RequestPattern(recorded.request.method, pathOf(recorded.request), shared.get(key));
  };
}

function conditionsOf(
  { request, base, knowsBody }: EntryRequest,
  read: Reader,
  origins: Origins,
): Condition[] {
  const content = request.read(read);
  const aspects = knowsBody ? (['query', 'headers', 'body'] as const) : (['query', 'headers'] as const);
  const conditions = aspects.map((name) => aspectCondition(content[name] as Aspect, name, read));
  const isOpen = base.origin.includes(ANY);
  const origin = impliedOrigin(
    base.origin,
    (sent) => origins.isOwn(sent) || (isOpen && fitsAround(base.origin, sent)),
  );
  return [...conditions, origin];
}

function pathOf({ path, canonicalPath }: RequestRecord): PathPattern {
  if (!path.includes(ANY)) return { type: 'literal', source: path, canonical: canonicalPath };
  const pieces = path.split(ANY).map((piece) => piece.replace(/[^\w/%-]/g, '\\$&'));
  return { type: 'regexp', source: path.replaceAll(ANY, '…'), regexp: new RegExp(`^${pieces.join('.*')}$`) };
}

function aspectCondition(recorded: Aspect, name: keyof RequestContent, read: Reader): Condition {
  const { kind, key, value } = recorded;
  const isOpen = key.includes(ANY);
  const differs = [{ at: '' }];
  let expected: Expected | undefined;
  return {
    kind,
    subject: '',
    // Made only for a report, or to match a placeholder.
    get expected() {
      return (expected ??= expectedOf(value));
    },
    // One with nothing to show is left out of reports, and ranks below one that says more.
    implied: isOpen ? false : /^\w+ (?:\{\}|"")$/.test(key),
    readsBody: name === 'body',
    hasPredicate: false,
    check(request, mode) {
      const sent = request.read(read)[name];
      if ('cause' in sent) return [{ at: '', expected: this.expected, ...sent }];
      if (sent.key === key) return HOLDS;
      if (!isOpen && mode !== 'explain') return differs;
      const mismatches = compareJSON(this.expected!, sent.value, '', 'exact', mode);
      if (mismatches.length > 0 || sent.kind === kind || value === ANY) return mismatches;
      return [{ at: '', expected: this.expected, cause: `the body is of another kind: ${sent.kind}` }];
    },
  };
}

function expectedOf(value: unknown): Expected {
  if (Array.isArray(value)) return { type: 'array', items: value.map(expectedOf) };
  if (isRecord(value))
    return {
      type: 'object',
      entries: new Map(Object.entries(value).map(([key, item]) => [key, expectedOf(item)])),
    };
  if (value === ANY) return PRESENT;
  if (typeof value !== 'string' || !value.includes(ANY)) return literal(value as Scalar);
  const asymmetricMatch = (sent: unknown): boolean => typeof sent === 'string' && fitsAround(value, sent);
  return {
    type: 'matcher',
    matcher: Object.assign(
      { asymmetricMatch },
      { toAsymmetricMatcher: () => JSON.stringify(value.replaceAll(ANY, '…')) },
    ),
  };
}

/** Whether a text is the recorded one, with anything in the place of each placeholder. */
function fitsAround(recorded: string, sent: string): boolean {
  const [first, ...middle] = recorded.split(ANY) as [string, ...string[]];
  const last = middle.pop()!;
  let at = first.length;
  for (const piece of middle) {
    if ((at = sent.indexOf(piece, at)) < 0) return false;
    at += piece.length;
  }
  return sent.startsWith(first) && sent.endsWith(last) && at <= sent.length - last.length;
}
