import type { Core } from '../dispatch/core.js';
import { ANY_PATH } from '../matching/path-pattern.js';
import { RequestPattern } from '../matching/request-pattern.js';
import type { Site } from '../platform/call-site.js';
import { declareFilePath, shortPath } from '../platform/file-path.js';
import { builtin } from '../platform/load.js';
import { ResponsePlan } from '../response/response-plan.js';
import { DEPTH } from '../stubs/depth.js';
import { lockFile } from './file/file-lock.js';
import { readHar } from './file/har.js';
import { readSettings } from './options.js';
import { passThrough } from './pass-through/pass-through.js';
import { Recorder } from './recorder.js';
import { replay } from './replay/replay.js';

const recording = new WeakMap<Core, string>();

export function useRecording(file: unknown, options: unknown, core: Core, site: Site): void {
  const path = declareFilePath('useRecording: the file', file);
  const settings = readSettings(options);
  const exists = builtin('node:fs').existsSync(path);
  if (settings.record === false) {
    if (exists) return replay(readHar(path), path, settings, core, site);
    throw new Error(
      `The recording ${shortPath(path)} does not exist. To record it, run the test once with WEBMOCKS_RECORD=missing, ` +
        "or pass { record: 'missing' }.",
    );
  }
  if (recording.has(core)) {
    throw new Error(
      `This server is recording ${shortPath(recording.get(core)!)} already, and records one file at a time. Call reset() first.`,
    );
  }

  const unlock = lockFile(path);
  try {
    const old = settings.record === 'missing' && exists ? readHar(path) : undefined;
    if (old) replay(old, path, settings, core, site);
    const recorder = new Recorder(path, old, settings, core);
    const action = passThrough(settings.destination, core, (request) => recorder.observe(request));
    const catchAll = core.stubs.addFallback(new RequestPattern('*', ANY_PATH), site, DEPTH.catchAll, [
      { plan: new ResponsePlan(), action },
    ]);
    recording.set(core, path);
    core.onEnd.add(() => {
      recording.delete(core);
      core.stubs.remove(catchAll);
      recorder.finish(site);
      unlock();
    });
  } catch (error) {
    unlock();
    throw error;
  }
}
