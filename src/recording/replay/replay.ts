import type { Core } from '../../dispatch/core.js';
import type { Site } from '../../platform/call-site.js';
import { shortPath } from '../../platform/file-path.js';
import { messageOf } from '../../platform/kinds.js';
import { deliver } from '../../response/deliver.js';
import { ResponsePlan } from '../../response/response-plan.js';
import { DEPTH } from '../../stubs/depth.js';
import type { Action, Step } from '../../stubs/stub-entry.js';
import { identityOf, patternMaker } from './entry-pattern.js';
import { ANY, type EntryRequest, requestOf } from './entry-request.js';
import { planOf } from './entry-response.js';
import { fileBeside } from '../file/har-body.js';
import type { Entry, Har } from '../file/har.js';
import type { Settings } from '../options.js';
import { BASE_URL, restore } from '../secrets/placeholders.js';
import { contentReader } from './request-content.js';
import type { Base } from '../pass-through/upstream.js';

/** Declares an optional stub for each distinct request of a file, with its answers in the recorded order. */
export function replay(har: Har, path: string, settings: Settings, core: Core, { frames }: Site): void {
  const read = contentReader(settings);
  const groups = new Map<string, { recorded: EntryRequest; site: Site; steps: Step[]; isOpen: boolean }>();
  har.log.entries.forEach((entry, i) => {
    const site = { frames, toString: () => `${shortPath(path)}, entry ${i + 1}` };
    const isName = (name: string): boolean =>
      settings.secrets.has(name) || (entry._webmocks?.placeholders?.includes(name) ?? false);
    let recorded: EntryRequest | undefined;
    try {
      if (entry.response.content?._file) fileBeside(path, entry.response.content._file);
      recorded = requestOf(entry, path, settings.destination.base?.path ?? '', isName);
    } catch (error) {
      throw new Error(`${site.toString()}, cannot be used: ${messageOf(error).replace(/\.$/, '')}.`, {
        cause: error,
      });
    }
    if (!recorded) return;
    const identity = identityOf(recorded, read);
    const key = `${recorded.base.origin}\n${identity}`;
    const isOpen = !recorded.knowsBody || identity.includes(ANY);
    if (!groups.has(key)) groups.set(key, { recorded, site, steps: [], isOpen });
    groups
      .get(key)!
      .steps.push({ plan: NO_WAIT, action: answerOf(entry, path, recorded.base, isName, settings, core) });
  });

  // Of unlimited stubs the newest wins, and here the earliest entry should.
  const repeats = ({ recorded }: { recorded: EntryRequest }): boolean =>
    /^(?:GET|HEAD)$/.test(recorded.request.method);
  const patternOf = patternMaker(read, core.origins);
  const all = [...groups.values()];
  for (const group of [...all.filter(repeats).reverse(), ...all.filter((it) => !repeats(it))]) {
    const { recorded, site, steps, isOpen } = group;
    if (!repeats(group)) steps.at(-1)!.count = 1;
    core.stubs.addFallback(patternOf(recorded), site, isOpen ? DEPTH.open : DEPTH.exact, steps);
  }
}

const NO_WAIT = new ResponsePlan();

function answerOf(
  entry: Entry,
  harPath: string,
  base: Base,
  isName: (name: string) => boolean,
  settings: Settings,
  core: Core,
): Action {
  let made: { origin: string; plan: ResponsePlan } | undefined;
  const valueOf = (name: string): string | undefined =>
    name === BASE_URL ? core.state.baseURL() : settings.secrets.get(name);
  return {
    name: 'recorded answer',
    instead: 'A recorded answer cannot be changed. Declare a stub, which comes before it.',
    perform(request, writer) {
      const { origin } = request;
      if (made?.origin !== origin)
        made = {
          origin,
          plan: planOf(entry, { harPath, base, origin, restore: (text) => restore(text, isName, valueOf) }),
        };
      return deliver(made.plan, request, writer);
    },
  };
}
