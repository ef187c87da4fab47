import { type Condition, HOLDS } from '../../../core/matching/condition.js';
import { impliedOrigin } from '../../../core/matching/conditions/origin.js';
import type { Origins } from '../../../core/matching/declare-pattern.js';
import { type Expected, literal, PRESENT, type Scalar } from '../../../core/matching/expected.js';
import { compareJSON } from '../../../core/matching/json/compare-json.js';
import type { PathPattern } from '../../../core/matching/path-pattern.js';
import { RequestPattern } from '../../../core/matching/request-pattern.js';
import { isRecord } from '../../../platform/kinds.js';
import { percentDecode } from '../../../http/request/percent-encoding.js';
import { NO_PARAMS, type RequestRecord } from '../../../http/request/request-record.js';
import type { Settings } from '../options.js';
import { IGNORED } from '../secrets/placeholders.js';
import type { EntryRequest } from './entry-request.js';
import { type Aspect, contentReader, type RequestContent } from './request-content.js';
import { fitsAround, hasSlot, showSlots, soleSlot } from './slots.js';
import type { StandIns } from './stand-ins.js';

/** Makes patterns for the entries of one file. Those that differ only in method and path share their conditions. */
export class EntryPatterns {
  readonly #read: (request: RequestRecord) => RequestContent;
  readonly #shared = new Map<string, Condition[]>();
  readonly #settings: Settings;
  readonly #origins: Origins;
  readonly #standIns: StandIns;

  constructor(settings: Settings, origins: Origins, standIns: StandIns) {
    this.#settings = settings;
    this.#origins = origins;
    this.#standIns = standIns;
    this.#read = contentReader(settings);
  }

  /** Equal for recorded requests that a replay takes for equal. */
  identityOf(recorded: EntryRequest): string {
    return `${recorded.request.method} ${recorded.request.canonicalPath}\n${this.#contentKey(recorded)}`;
  }

  patternOf(recorded: EntryRequest, more: readonly Condition[]): RequestPattern {
    const key = this.#contentKey(recorded);
    const conditions = this.#shared.get(key) ?? this.#conditionsOf(recorded);
    this.#shared.set(key, conditions);
    return new RequestPattern(
      recorded.request.method,
      this.#pathOf(recorded.request),
      more.length > 0 ? [...conditions, ...more] : conditions,
    );
  }

  #aspectsOf({ request, knowsBody, knowsHeaders }: EntryRequest): [keyof RequestContent, Aspect][] {
    const { query, headers, body } = request.read(this.#read);
    const aspects: [keyof RequestContent, Aspect][] = [['query', query]];
    if (knowsHeaders || this.#settings.matchHeaders.length > 0) aspects.push(['headers', headers]);
    if (knowsBody && 'key' in body) aspects.push(['body', body]);
    return aspects;
  }

  #contentKey(recorded: EntryRequest): string {
    return [recorded.base.origin, ...this.#aspectsOf(recorded).map(([, { key }]) => key)].join('\n');
  }

  #conditionsOf(recorded: EntryRequest): Condition[] {
    const { origin } = recorded.base;
    const fitsOrigin = (sent: string): boolean => hasSlot(origin) && fitsAround(origin, sent, () => true);
    return [
      ...this.#aspectsOf(recorded).map(([name, aspect]) => this.#conditionOn(name, aspect)),
      impliedOrigin(showSlots(origin), (sent) => this.#origins.isOwn(sent) || fitsOrigin(sent)),
    ];
  }

  /** A slot takes one segment, or part of one. Only a value that the user has listed may be more. */
  #pathOf({ path, canonicalPath }: RequestRecord): PathPattern {
    if (!hasSlot(path)) return { type: 'literal', source: path, canonical: canonicalPath };
    const standIns = this.#standIns;
    const fits = (name: string, text: string): boolean =>
      text.includes('/')
        ? standIns.isValueOf(name, percentDecode(text))
        : text !== '' && standIns.fits(name, percentDecode(text));
    const segments = canonicalPath.split('/');
    return {
      type: 'free',
      source: showSlots(path),
      open: false,
      prefix: segments.slice(0, segments.findIndex(hasSlot)),
      literals: segments.filter((it) => !hasSlot(it)).length,
      suffixes: segments.filter((it) => hasSlot(it) && soleSlot(it) === undefined).length,
      match: (sent) => (fitsAround(canonicalPath, sent, fits) ? NO_PARAMS : undefined),
    };
  }

  #conditionOn(name: keyof RequestContent, { kind, key, value }: Aspect): Condition {
    const read = this.#read;
    const isOpen = hasSlot(key);
    const isOneSlot = typeof value === 'string' && soleSlot(value) !== undefined;
    let made: Expected | undefined;
    // Made only for a report, or to match a placeholder.
    const expected = (): Expected =>
      (made ??= SORTED_KINDS.includes(kind)
        ? this.#expectedFields(value as object)
        : this.#expectedOf(value, kind === 'body' && !isOneSlot));
    return {
      kind,
      subject: '',
      get expected() {
        return expected();
      },
      // One with nothing to show is left out of reports, and ranks below one that says more.
      implied: /^\w+ (?:\{\}|"")$/.test(key),
      readsBody: name === 'body',
      hasPredicate: false,
      check(request, mode) {
        const sent = request.read(read)[name];
        if ('cause' in sent) return [{ at: '', expected: expected(), ...sent }];
        if (sent.key === key) return HOLDS;
        if (!isOpen && mode !== 'explain') return DIFFERS;
        const mismatches = compareJSON(expected(), sent.value, '', 'exact', mode);
        if (mismatches.length > 0 || sent.kind === kind || isOneSlot) return mismatches;
        return [{ at: '', expected: expected(), cause: `the body is of another kind: ${sent.kind}` }];
      },
    };
  }

  /** The values of a repeated name are sorted, and a slot need not sort as the value that it takes does. */
  #expectedFields(fields: object): Expected {
    const entries = Object.entries(fields).map(([name, value]): [string, Expected] => {
      const expected = this.#expectedOf(value);
      return [name, expected.type === 'array' ? { ...expected, anyOrder: true } : expected];
    });
    return { type: 'object', entries: new Map(entries) };
  }

  #expectedOf(value: unknown, isPlainText = false): Expected {
    if (Array.isArray(value)) return { type: 'array', items: value.map((item) => this.#expectedOf(item)) };
    if (isRecord(value))
      return {
        type: 'object',
        entries: new Map(Object.entries(value).map(([key, item]) => [key, this.#expectedOf(item)])),
      };
    if (typeof value !== 'string' || !hasSlot(value)) return literal(value as Scalar);
    if (soleSlot(value) === IGNORED) return PRESENT;
    const matcher = {
      asymmetricMatch: (sent: unknown): boolean => this.#fitsValue(value, sent, isPlainText),
      toAsymmetricMatcher: (): string => JSON.stringify(showSlots(value)),
    };
    return { type: 'matcher', matcher };
  }

  /** A slot takes one value, or part of one. In plain text that is a line, but for a key, which has several. */
  #fitsValue(recorded: string, sent: unknown, isPlainText: boolean): boolean {
    if (typeof sent !== 'string')
      return soleSlot(recorded) !== undefined && (typeof sent !== 'object' || sent === null);
    return fitsAround(recorded, sent, (name, text) => {
      const spansLines = isPlainText && text.includes('\n') && !text.startsWith('-----BEGIN ');
      return spansLines ? this.#standIns.isValueOf(name, text) : this.#standIns.fits(name, text);
    });
  }
}

const DIFFERS = [{ at: '' }];
const SORTED_KINDS = ['query', 'header', 'form'];
