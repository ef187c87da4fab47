import type { Core } from '../../core/dispatch/core.js';
import type { Site } from '../../platform/call-site.js';
import { DEPTH } from '../../core/stubs/depth.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import { honourBypass } from './bypass.js';
import { DeclaredHandler } from './declared-handler.js';
import { HandlerLayer } from './handler-layer.js';
import { rewind, withOwnState } from './handler-state.js';
import { declareHandlers, originOf } from './msw-handler.js';

/** What handlers need of other features. */
export interface Services {
  /** Intercepts an origin until `stop()`. */
  readonly intercept: (origin: string) => void;
  readonly passThrough: () => Action;
}

export function useHandlers(
  given: unknown,
  core: Core,
  site: Site,
  { intercept, passThrough }: Services,
): void {
  const handlers = [...new Set(declareHandlers('useHandlers', given))];
  for (const origin of new Set(handlers.map(originOf))) {
    if (origin !== undefined && !core.origins.isOwn(origin)) intercept(origin);
  }
  // Handlers outlive a test, and what one test has used up the next must find whole.
  handlers.forEach(rewind);

  const { stubs, state } = core;
  const depth = stubs.isDeclaringDefaults() ? DEPTH.defaultAnswerer : DEPTH.testAnswerer;
  const earlier = stubs.answerers.get(depth);
  const layer = earlier instanceof HandlerLayer ? earlier : new HandlerLayer(core, passThrough);
  layer.prepend(
    handlers.map((handler) => new DeclaredHandler(handler, state.history, site, withOwnState(handler))),
  );
  stubs.answerers.set(depth, layer);
  honourBypass(core, passThrough);
}
