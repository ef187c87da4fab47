import { framesOf, locationOf } from '../../platform/call-site.js';

let ownFolder: string | undefined;

/** The frames of a stack that are in the user's code: not in Node's, a dependency's or ours. */
export function userFrames(frames: readonly string[]): string[] {
  return frames.filter((frame) => !isLibrary(frame));
}

function isLibrary(frame: string): boolean {
  // This file is in `dist` when built and three folders into `src` when not.
  ownFolder ??= locationOf(framesOf(new Error())[0]).replace(/(?:core[\\/]verification[\\/])?[^\\/]*$/, '');
  const location = locationOf(frame);
  return (
    !/:\d+:\d+$/.test(location) ||
    /^node:|node_modules/.test(location) ||
    (ownFolder !== '' && location.startsWith(ownFolder))
  );
}
