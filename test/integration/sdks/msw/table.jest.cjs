// Jest's jsdom lacks what msw needs to load, which suites mend as this does.
const nodeGlobal = require('node:vm').runInThisContext('globalThis');
const NEEDED = ['fetch', 'Headers', 'Request', 'Response', 'TextEncoder', 'TextDecoder', 'BroadcastChannel'];
for (const name of NEEDED) globalThis[name] ??= nodeGlobal[name];

// The newer releases of msw have dependencies that Jest would have to transform.
require('./page.cjs')(globalThis, require('msw20'), require('webmocks/msw'));
