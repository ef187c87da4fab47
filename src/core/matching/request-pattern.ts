import { messageOf } from '../../platform/kinds.js';
import { NO_PARAMS, type Params, type RequestRecord } from '../../http/request/request-record.js';
import { type Condition, HOLDS, type Mismatch, type Mode } from './condition.js';
import { matchPath, type PathPattern } from './path-pattern.js';

export interface Finding {
  readonly condition: Condition;
  readonly mismatches: readonly Mismatch[];
}

/** Why it cannot be known whether a request matches. */
export class Undecided {
  readonly cause: string;

  constructor(cause: string) {
    this.cause = cause;
  }
}

/** The conditions that could not read a request, each with the cause. */
type Doubts = Map<Condition, string | undefined>;

const NO_CONDITIONS: readonly Condition[] = [];

/** A method, a path and conditions. Immutable; stubs, assertions and waits all match through it. */
export class RequestPattern {
  /** What predicates have refused, kept so that a report need not call a predicate again. */
  #refusals: WeakMap<RequestRecord, Finding> | undefined;
  /** The method in upper case, or `'*'`. */
  readonly method: string;
  readonly path: PathPattern;
  readonly conditions: readonly Condition[];
  /** What reports call it, if not by its method and path. */
  readonly title: string | undefined;

  constructor(method: string, path: PathPattern, conditions = NO_CONDITIONS, title?: string) {
    this.method = method;
    this.path = path;
    this.conditions = conditions;
    this.title = title;
  }

  /** The conditions that the user wrote. */
  get stated(): readonly Condition[] {
    const { conditions } = this;
    return conditions.some(({ implied }) => implied)
      ? conditions.filter(({ implied }) => !implied)
      : conditions;
  }

  withConditions(conditions: readonly Condition[]): RequestPattern {
    return new RequestPattern(this.method, this.path, conditions, this.title);
  }

  /** What it counts among these requests: each of them, or each call that they carry. */
  unitsOf(requests: readonly RequestRecord[]): readonly RequestRecord[] {
    const splitter = this.conditions.find((it) => it.split !== undefined);
    return splitter ? requests.flatMap((request) => splitter.split!(request)) : requests;
  }

  matchesMethod(request: RequestRecord): boolean {
    return this.method === request.method || (this.method === '*' && !request.ownPreflight);
  }

  /** The path's parameters, if the request matches. Throws what a predicate throws. */
  match(request: RequestRecord): Params | undefined {
    const params = this.#matchTarget(request);
    if (!params) return undefined;
    for (const condition of this.conditions) {
      if (condition.check(request, 'screen', params).length > 0) return undefined;
    }
    for (const condition of this.conditions) {
      const mismatches = condition.hasPredicate ? condition.check(request, 'decide', params) : HOLDS;
      if (mismatches.length === 0) continue;
      this.#noteRefusal(request, { condition, mismatches });
      return undefined;
    }
    return params;
  }

  /** As `match`, for an assertion, to which "could not be read" is not "does not match". */
  judge(request: RequestRecord, runsPredicates = true): Params | Undecided | undefined {
    if (request.method === '') return new Undecided(request.headFault!);
    const params = this.#matchTarget(request);
    if (!params) return this.#doubtAboutPath(request);
    const doubts: Doubts = new Map();
    for (const condition of this.conditions) {
      const [mismatch] = check(condition, request, 'screen', params);
      if (mismatch?.undecided) doubts.set(condition, mismatch.cause);
      else if (mismatch) return undefined;
    }
    if (runsPredicates && !this.#predicatesAllow(request, params, doubts)) return undefined;
    const [cause] = doubts.values();
    return cause === undefined ? params : new Undecided(cause);
  }

  /** False if a predicate refuses the request. One that could not read it is added to `doubts`. */
  #predicatesAllow(request: RequestRecord, params: Params, doubts: Doubts): boolean {
    for (const condition of this.conditions) {
      if (!condition.hasPredicate || doubts.has(condition)) continue;
      // A predicate on the whole request may count on the conditions beside it.
      if (doubts.size > 0 && condition.kind === 'request') continue;
      const mismatches = condition.check(request, 'decide', params);
      const [first] = mismatches;
      if (!first) continue;
      this.#noteRefusal(request, { condition, mismatches });
      if (!first.undecided) return false;
      doubts.set(condition, first.cause);
    }
    return true;
  }

  /** The doubt about a request that would match if the path were read as another router reads it. */
  #doubtAboutPath(request: RequestRecord): Undecided | undefined {
    const { foreign } = this.path;
    if (!foreign || !this.matchesMethod(request) || !matchPath(foreign.path, request)) return undefined;
    const mayHold = (it: Condition): boolean =>
      check(it, request, 'screen', NO_PARAMS).every(({ undecided }) => undecided);
    return this.conditions.every(mayHold) ? new Undecided(foreign.cause) : undefined;
  }

  #matchTarget(request: RequestRecord): Params | undefined {
    return this.matchesMethod(request) ? matchPath(this.path, request) : undefined;
  }

  #noteRefusal(request: RequestRecord, finding: Finding): void {
    this.#refusals ??= new WeakMap();
    this.#refusals.set(request, finding);
  }

  /** Why it cannot be known whether a request matches, if that is so. Calls no predicate. */
  doubtAbout(request: RequestRecord): string | undefined {
    const refusal = this.#refusals?.get(request)?.mismatches[0];
    if (refusal) return refusal.undecided && refusal.cause;
    const outcome = this.judge(request, false);
    return outcome instanceof Undecided ? outcome.cause : undefined;
  }

  /** Whether a request whose body is still coming might match in the end. */
  mayMatch(request: RequestRecord): boolean {
    const params = this.#matchTarget(request);
    return (
      params !== undefined &&
      this.conditions.every((it) => it.readsBody || it.check(request, 'screen', params).length === 0)
    );
  }

  /** What each condition has against a request. Calls no predicate, and never throws. */
  explain(request: RequestRecord): Finding[] {
    const refusal = this.#refusals?.get(request);
    return this.conditions.map((condition) => {
      if (refusal?.condition === condition) return refusal;
      try {
        return { condition, mismatches: check(condition, request, 'explain', NO_PARAMS) };
      } catch (error) {
        const { subject: at, expected } = condition;
        return { condition, mismatches: [{ at, expected, cause: `the check threw: ${messageOf(error)}` }] };
      }
    });
  }
}

function check(
  condition: Condition,
  request: RequestRecord,
  mode: Mode,
  params: Params,
): readonly Mismatch[] {
  const { kind, subject: at, expected } = condition;
  if (request.headFault === undefined || ['query', 'origin', 'request'].includes(kind))
    return condition.check(request, mode, params);
  return [{ at, expected, cause: request.headFault, undecided: true }];
}
