import type { RequestPattern } from '../matching/request-pattern.js';
import { refuseExtra, requireOneOf } from '../../platform/arguments.js';
import type { Site } from '../../platform/call-site.js';
import { describePattern } from '../reporting/describe.js';
import type { ServerState, StubFacts } from '../reporting/server-state.js';
import { escapeControls, times } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { StubHandle } from '../../http/request/web-mock-request.js';

import type { ResponseWriter } from '../../http/response/response-writer.js';
import { ResponsePlan } from '../../http/response/response-plan.js';
import { DEPTH } from './depth.js';

/** A way to answer other than by a fixed plan. An error in it gives 500, and fails `verify()`. */
export interface Action {
  /** A noun for reports, such as `'responder'`. */
  readonly name: string;
  /** What to tell a user who describes a body on this step. */
  readonly instead: string;
  perform(request: RequestRecord, writer: ResponseWriter): Promise<void> | undefined;
}

/** One response in a stub's sequence. With an action, `plan` holds only the waiting before it. */
export interface Step {
  readonly plan: ResponsePlan;
  readonly action?: Action;

  /** What `once()` or `times(n)` said. */
  count?: number;
}

/** On what a user holds of a stub: its entry, and the registry that it was declared in. */
export const DECLARED: unique symbol = Symbol('declared');

export interface Declared {
  readonly entry: StubEntry;
  readonly registry: object;
}

export type Side = 'request' | 'response';

const SIDES: readonly Side[] = ['request', 'response'];
const NO_SIDES: readonly Side[] = [];
const emptyPlan = (): ResponsePlan => new ResponsePlan();
const DEFAULT_STEP: Step = { plan: emptyPlan() };

/** A declared stub and how often it has answered. Users see it through `Stub`. */
export class StubEntry implements StubFacts {
  handle!: StubHandle;
  readonly steps: Step[] = [];
  priority = 0;
  /** Its layer, which counts before its priority. */
  depth = DEPTH.test;
  /** Whether the option `defaults` declared it. */
  isDefault = false;
  optional = false;

  inner: ServerState | undefined = undefined;
  adviseOnMiss: StubFacts['adviseOnMiss'] = undefined;
  uses = 0;
  /** How often it can answer, if its last step is counted. */
  limit: number | undefined = undefined;
  usesNeeded = 1;
  /** What each of its responses starts from. */
  newPlan = emptyPlan;
  #defaultStep = DEFAULT_STEP;
  #uncheckedSides: readonly Side[] = NO_SIDES;
  #stepIndex = 0;
  #usesBeforeStep = 0;
  pattern: RequestPattern;
  readonly site: Site;
  /** Its place in the order of declaration. */
  readonly serial: number;

  constructor(pattern: RequestPattern, site: Site, serial: number) {
    this.pattern = pattern;
    this.site = site;
    this.serial = serial;
  }

  get hasResponse(): boolean {
    return this.steps.length > 0;
  }

  get usedUp(): boolean {
    return this.limit !== undefined && this.uses >= this.limit;
  }

  /** For the arguments of `outsideContract`. */
  leaveContract(args: readonly unknown[]): void {
    refuseExtra('outsideContract', args.slice(1));
    const sides = args.length === 0 ? SIDES : [requireOneOf('outsideContract: the side', args[0], SIDES)];
    this.#uncheckedSides = [...this.#uncheckedSides, ...sides];
  }

  isOutsideContract(side: Side): boolean {
    return this.#uncheckedSides.includes(side);
  }

  becomeDefault(): void {
    this.isDefault = true;
    this.depth = DEPTH.defaults;
    this.optional = true;
    this.recount();
  }

  startPlansWith(newPlan: () => ResponsePlan): void {
    this.newPlan = newPlan;
    this.#defaultStep = { plan: newPlan() };
  }

  /** To be called after `steps` or a step's count has changed. */
  recount(): void {
    const total = this.steps.reduce((sum, step) => sum + (step.count ?? 1), 0);
    const limited = this.steps.at(-1)?.count !== undefined;
    this.limit = limited ? total : undefined;

    // The last step of an unlimited stub repeats, and so has no count to go through.
    this.usesNeeded = this.optional ? 0 : Math.max(1, limited ? total : total - 1);
  }

  /** Takes one use, and gives the step that it falls in. */
  claim(): Step {
    const step = this.#currentStep();
    this.uses++;
    return step;
  }

  #currentStep(): Step {
    const { steps } = this;
    while (this.#stepIndex < steps.length - 1) {
      const count = steps[this.#stepIndex]!.count ?? 1;
      if (this.uses < this.#usesBeforeStep + count) break;
      this.#usesBeforeStep += count;
      this.#stepIndex++;
    }
    return steps[this.#stepIndex] ?? this.#defaultStep;
  }

  toString(): string {
    const responses = (this.hasResponse ? this.steps : [this.#defaultStep]).map(describeStep).join(', then ');
    const facts = [
      this.priority !== 0 && `priority ${this.priority}`,
      this.isDefault && 'a default',
      this.optional && !this.isDefault && 'optional',
      this.uses > 0 && `answered ${times(this.uses)}`,
      this.usedUp && 'used up',
      `declared at ${this.site.toString()}`,
    ];
    return escapeControls(
      `${describePattern(this.pattern)} → ${responses} (${facts.filter(Boolean).join(', ')})`,
    );
  }
}

function describeStep(step: Step): string {
  const answer = describeAnswer(step);
  return step.count === undefined ? answer : `${answer} ${times(step.count)}`;
}

function describeAnswer({ plan, action }: Step): string {
  if (action) return `a ${action.name}`;
  return plan.fault ? `the fault '${plan.fault}'` : String(plan.status);
}
