const mock = require('mock-fs');
const { WebMock } = require('webmocks');
const useEveryFeature = require('./every-feature.cjs');

const isLetThrough = process.argv[2] === 'with-node_modules';
mock(isLetThrough ? { node_modules: mock.load('node_modules') } : {});
useEveryFeature(WebMock)
  .then(
    () => 'It works.',
    (error) => error.message,
  )
  .then((outcome) => {
    mock.restore();
    console.log(outcome);
  });
