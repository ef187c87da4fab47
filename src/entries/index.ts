import { features } from '#features';
import { nodeGlobal } from '../platform/node-global.js';

export * from '../index.js';

// In a sandbox such as Jest's, a feature that was first required after `resetModules()` would get a second core.
if (globalThis !== nodeGlobal) for (const load of Object.values(features)) load();
