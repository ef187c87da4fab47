const { default: Sequencer } = require('@jest/test-sequencer');

module.exports = class extends Sequencer {
  sort(files) {
    return files.toSorted((a, b) => a.path.localeCompare(b.path));
  }
};
