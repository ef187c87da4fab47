import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryPath } from '../../support/files.js';
import { problemsAfter } from '../../support/openapi.js';
import { DOCUMENT, ORDER } from '../../support/openapi-orders.js';
import { webMock } from '../../support/server.js';

const overlayOf = (...actions) => ({ overlay: '1.0.0', info: { title: 'Fixes', version: '1' }, actions });
const sending = (order) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(order) });
const AT = '$.components.schemas.Order';

test.each([
  ['adds to an array', { target: `${AT}.properties.state.enum`, update: 'paid' }, { state: 'paid' }],
  [
    'merges',
    { target: AT, update: { properties: { state: { enum: ['paid'] }, id: { nullable: true } } } },
    { state: 'paid', id: null },
  ],
  [
    'removes items',
    { target: `${AT}.required[?@ != 'id']`, remove: true },
    { state: undefined, at: undefined },
  ],
])(
  'an overlay that %s excuses that alone, and leaves the document as it was',
  async (_how, action, mistake) => {
    const options = { overlay: overlayOf(action) };
    expect(await problemsAfter(sending({ ...ORDER, ...mistake }), DOCUMENT, options)).toBe('');
    expect(await problemsAfter(sending({ ...ORDER, ...mistake, id: 'x' }), DOCUMENT, options)).toContain(
      'id: expected',
    );
    expect(await problemsAfter(sending({ ...ORDER, ...mistake }), DOCUMENT)).toMatch(
      /is wrong[^]*the option overlay/,
    );
  },
);

test('overlays may be files, and are applied in their order', async () => {
  const [document, overlay] = [temporaryPath('api.json'), temporaryPath('fixes.yaml')];
  writeFileSync(document, JSON.stringify(DOCUMENT));
  writeFileSync(
    overlay,
    `overlay: 1.0.0\nactions:\n  - target: ${AT}.properties\n    update: { n: { type: integer } }\n`,
  );
  const then = overlayOf({ target: `${AT}.properties.n`, update: { minimum: 5 } });
  expect(await problemsAfter(sending({ ...ORDER, n: 1 }), document, { overlay: [overlay, then] })).toContain(
    'at least 5',
  );
  expect(await problemsAfter(sending({ ...ORDER, n: 1 }), document)).toBe('');
});

test.each([
  [{ overlay: DOCUMENT }, /is no OpenAPI Overlay/],
  [{ overlay: 7 }, /a path, an object, or a list/],
  [{ overlay: overlayOf({ target: '$' }) }, /action 1 of the overlay needs/],
  [{ overlay: overlayOf({ target: '$.nothing', remove: true }) }, /\$\.nothing, selects nothing/],
  [{ overlay: overlayOf({ target: '$[', remove: true }) }, /no JSONPath/],
])('bad option %# throws', (options, message) =>
  expect(() => webMock.useOpenAPI(DOCUMENT, options)).toThrow(message),
);
