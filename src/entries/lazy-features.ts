import type { features as AllFeatures } from '../features/index.js';
import { loading } from '../platform/load.js';
import { requireFeature } from './require-feature.cjs';

type Features = typeof AllFeatures;

function onFirstUse(name: string, requireIt: () => unknown): () => unknown {
  let feature: unknown;
  return () => (feature ??= loading(`features/${name}`, requireIt));
}

/** What `features/index.ts` exports, with each feature loaded when it is first asked for. */
export const features = Object.fromEntries(
  Object.entries(requireFeature).map(([name, requireIt]) => [name, onFirstUse(name, requireIt)]),
) as Features;
