import { features } from '#features';
import { isInSandbox } from '../platform/sandbox.js';

export * from '../index.js';

// In a sandbox such as Jest's, a feature that was first required after `resetModules()` would get a second core.
if (isInSandbox) for (const load of Object.values(features)) load();
