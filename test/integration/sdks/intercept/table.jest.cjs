const { WebMock } = require('webmocks');

// Jest cannot load got, which is ESM. Under jsdom it would pick browser builds, and only that of axios works there.
const nodeRequire = require('../support/node-require.cjs');
const byJest = (name) => (typeof window === 'object' ? name === 'axios' : name !== 'got');

require('./table.cjs')({ describe, test, expect }, WebMock, (name) =>
  (byJest(name) ? require : nodeRequire)(name),
);
