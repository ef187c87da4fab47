import type { Origins } from '../../../core/matching/declare-pattern.js';
import type { RequestPattern } from '../../../core/matching/request-pattern.js';
import { shortPath } from '../../../platform/file-path.js';
import { messageOf } from '../../../platform/kinds.js';
import { ResponsePlan } from '../../../http/response/response-plan.js';
import { DEPTH } from '../../../core/stubs/depth.js';
import type { Action, StubEntry } from '../../../core/stubs/stub-entry.js';
import type { StubRegistry } from '../../../core/stubs/stub-registry.js';
import { fileBeside } from '../file/har-body.js';
import type { Entry } from '../file/har.js';
import type { Settings } from '../options.js';
import type { Base } from '../pass-through/upstream.js';
import { CarriedTokens } from './carried-tokens.js';
import { EntryPatterns } from './entry-pattern.js';
import { type EntryRequest, requestOf } from './entry-request.js';
import { ignoreAdvice } from './ignore-advice.js';
import { hasSlot } from './slots.js';
import type { StandIns } from './stand-ins.js';

/** A file with what is needed to read it. */
export interface Recording {
  readonly entries: readonly Entry[];
  readonly path: string;
  readonly settings: Settings;
  readonly standIns: StandIns;
}

/** An entry that a client can ask for. */
export interface Recorded {
  readonly entry: Entry;
  /** Such as `orders.har, entry 3`. */
  readonly name: string;
  readonly base: Base;
  readonly pattern: RequestPattern;
  readonly identity: string;
  readonly depth: number;
  readonly adviseOnMiss: StubEntry['adviseOnMiss'];
}

const NO_WAIT = new ResponsePlan();

export function recordedRequests(recording: Recording, origins: Origins): Recorded[] {
  const { entries, settings, standIns } = recording;
  const patterns = new EntryPatterns(settings, origins, standIns);
  const tokens = entries.some(({ _webmocks: notes }) => notes?.issued)
    ? new CarriedTokens(standIns)
    : undefined;
  const file = shortPath(recording.path);
  return entries.flatMap((entry, i) => {
    const name = `${file}, entry ${i + 1}`;
    const recorded = readEntry(entry, name, recording);
    if (!recorded) return [];
    const identity = patterns.identityOf(recorded);
    const carried = tokens?.add(recorded.request, identity);
    const pattern = patterns.patternOf(recorded, carried ? [carried.condition] : []);
    const depth = !recorded.knowsBody || hasSlot(identity) ? DEPTH.open : DEPTH.exact;
    const adviseOnMiss: Recorded['adviseOnMiss'] = (request) => ignoreAdvice(recorded, request, settings);
    return {
      entry,
      name,
      base: recorded.base,
      pattern,
      identity: identity + (carried?.key ?? ''),
      depth,
      adviseOnMiss,
    };
  });
}

/**
 * Declares a stub for each entry. Those that match one request answer it in the recorded order, each once. With
 * `repeats`, the last answer to a GET or HEAD is then given again.
 */
export function declareStubs(
  all: readonly Recorded[],
  stubs: StubRegistry,
  {
    frames,
    repeats,
    actionOf,
  }: { frames: readonly string[]; repeats: boolean; actionOf: (recorded: Recorded) => Action },
): StubEntry[] {
  const last = new Map(all.map((recorded) => [recorded.identity, recorded]));
  const targetOf = ({ pattern }: Recorded): string => `${pattern.method} ${pattern.path.source}`;
  const counts = new Map<string, number>();
  for (const target of all.map(targetOf)) counts.set(target, (counts.get(target) ?? 0) + 1);
  return all.flatMap((recorded) => {
    const { pattern, name, depth, identity } = recorded;
    const action = actionOf(recorded);
    const declare = (count?: number): StubEntry => {
      const stub = stubs.addFallback(pattern, { frames, toString: () => name }, depth, [
        { plan: NO_WAIT, action, count },
      ]);
      stub.adviseOnMiss = recorded.adviseOnMiss;
      return stub;
    };
    const isRepeated = repeats && /^(?:GET|HEAD)$/.test(pattern.method) && last.get(identity) === recorded;
    if (!isRepeated) return declare(1);
    // A stub with a count ranks first, so an entry that has a rival needs one to keep its turn.
    const hasRival = depth === DEPTH.open || counts.get(targetOf(recorded)) !== 1;
    return hasRival ? [declare(1), declare()] : declare();
  });
}

function readEntry(
  entry: Entry,
  name: string,
  { path, settings, standIns }: Recording,
): EntryRequest | undefined {
  try {
    if (entry.response.content?._file) fileBeside(path, entry.response.content._file);
    return requestOf(entry, path, settings, standIns.namesOf(entry));
  } catch (error) {
    throw new Error(`${name}, cannot be used: ${messageOf(error).replace(/\.$/, '')}.`, { cause: error });
  }
}
