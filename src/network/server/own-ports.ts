import { oncePerThread } from '../../platform/node-global.js';

/** The ports on which a `WebMock` of this thread listens, each with its host as a URL has it. */
export function ownPorts(): Map<number, string> {
  return oncePerThread('ports', () => new Map<number, string>());
}
