import type { Core } from '../../core/dispatch/core.js';
import { ANY_PATH } from '../../core/matching/path-pattern.js';
import { RequestPattern } from '../../core/matching/request-pattern.js';
import { refuseExtra } from '../../platform/arguments.js';
import type { Site } from '../../platform/call-site.js';
import { declareFilePath, shortPath } from '../../platform/file-path.js';
import { isRecord } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { ResponsePlan } from '../../http/response/response-plan.js';
import { DEPTH } from '../../core/stubs/depth.js';
import { lockFile } from './file/file-lock.js';
import { versionOf } from './file/guarded-write.js';
import { type Har, readHar } from './file/har.js';
import { pathForTest } from './file/path-for-test.js';
import { readSettings, type Settings } from './options.js';
import { Recorder } from './recorder.js';
import type { Recording } from './replay/recorded-requests.js';
import { replay } from './replay/replay.js';
import { StandIns } from './replay/stand-ins.js';

const beingRecorded = new WeakMap<Core, string>();

/** For the arguments `(file, options?)` or `(options?)`. */
export function useRecording(args: readonly unknown[], core: Core, site: Site): void {
  const namesFile = args.length > 0 && !(isRecord(args[0]) && !('href' in args[0]));
  const [options = {}, ...extra] = args.slice(namesFile ? 1 : 0);
  refuseExtra('useRecording', extra);
  const path = namesFile ? declareFilePath('useRecording: the file', args[0]) : pathForTest(core.test);
  const settings = readSettings(options);
  if (settings.record !== false) return record(path, settings, core, site);
  if (builtin('node:fs').existsSync(path))
    return replay(recordingOf(readHar(path), path, settings), core, site);
  throw new Error(
    `The recording ${shortPath(path)} does not exist. To record it, run the test once with WEBMOCKS_RECORD=missing, ` +
      "or pass { record: 'missing' }.",
  );
}

function recordingOf(har: Har | undefined, path: string, settings: Settings): Recording {
  const entries = har?.log.entries ?? [];
  return { entries, path, settings, standIns: new StandIns(entries, settings.secrets) };
}

function record(path: string, settings: Settings, core: Core, site: Site): void {
  const other = beingRecorded.get(core);
  if (other !== undefined) {
    throw new Error(
      `This server is recording ${shortPath(other)} already, and records one file at a time. Call reset() first.`,
    );
  }
  const unlock = lockFile(path);
  try {
    const version = versionOf(path);
    const old = settings.record === 'missing' && version !== undefined ? readHar(path) : undefined;
    const recording = recordingOf(old, path, settings);
    const recorder = new Recorder(recording, old, version, core);
    replay(recording, core, site, (entry, answer) => recorder.unlessStale(entry, answer));
    const step = { plan: new ResponsePlan(), action: recorder.live };
    const catchAll = core.stubs.addFallback(new RequestPattern('*', ANY_PATH), site, DEPTH.catchAll, [step]);
    beingRecorded.set(core, path);
    core.onEnd.add(() => {
      beingRecorded.delete(core);
      core.stubs.remove(catchAll);
      recorder.finish(site);
      unlock();
    });
  } catch (error) {
    unlock();
    throw error;
  }
}
