const { WebMock } = require('webmocks');
const useEveryFeature = require('./every-feature.cjs');

useEveryFeature(WebMock).then(() => console.log('It works.'));
