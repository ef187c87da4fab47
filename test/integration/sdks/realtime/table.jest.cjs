const { WebMock } = require('webmocks');
const nodeRequire = require('../support/node-require.cjs');

require('./table.cjs')({ describe, test, expect, beforeEach, afterEach, timers: jest }, WebMock, nodeRequire);
