const { test } = require('@jest/globals');
require('./set-up.cjs');

test('is left out by -t', () => {
  throw new Error('This test must not run.');
});
