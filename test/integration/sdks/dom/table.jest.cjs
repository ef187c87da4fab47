const webmocks = require('webmocks');

if (globalThis.location) require('./table.cjs')({ test, expect }, webmocks, 'jsdom');
else
  test('the option dom needs a DOM', () =>
    expect(() => new webmocks.WebMock({ dom: true })).toThrow('no `location`'));
