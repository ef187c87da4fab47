const { test } = require('@jest/globals');
const webMock = require('./set-up.cjs');

test('is chosen, and has the origin to itself', async () => {
  await fetch('http://localhost:8099/a');
  webMock.assert.get('/a').wasRequestedOnce();
});
