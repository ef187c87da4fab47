import * as vitest from 'vitest';
import * as webmocks from 'webmocks';
import table from './table.cjs';

if (globalThis.location) table(vitest, webmocks, 'happyDOM' in globalThis ? 'happy-dom' : 'jsdom');
else
  vitest.test('the option dom needs a DOM', () =>
    vitest.expect(() => new webmocks.WebMock({ dom: true })).toThrow('no `location`'),
  );
