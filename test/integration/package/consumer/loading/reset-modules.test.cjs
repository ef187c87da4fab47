const useEveryFeature = require('./every-feature.cjs');

jest.mock('fs');
jest.mock('node:fs');

const { WebMock } = require('webmocks');

test('features that are first used after a reset work with the earlier import', async () => {
  jest.resetModules();
  await useEveryFeature(WebMock);
});

test('an import after a reset works beside the earlier one', async () => {
  jest.resetModules();
  await useEveryFeature(require('webmocks').WebMock);
  await useEveryFeature(WebMock);
});
