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
  [{ overlay: overlayOf({ target: '$', copy: '$.nothing' }) }, /the copy of action 1 .* selects nothing/],
  [{ overlay: overlayOf({ target: '$', copy: '$.info.*' }) }, /selects 2 values .* must select one/],
  [{ overlay: overlayOf({ target: '$', copy: '$.info', update: {} }) }, /one of update, copy and remove/],
  [{ overlay: overlayOf({ target: '$', $ref: '#/components/actions/none' }) }, /no reusable action/],
])('bad option %# throws', (options, message) =>
  expect(() => webMock.useOpenAPI(DOCUMENT, options)).toThrow(message),
);

test('copy merges a value of the document as it is by then, and the two stay apart', async () => {
  const overlay = overlayOf(
    { target: `${AT}.properties`, update: { count: { minimum: 1 }, id: { maximum: 9 } } },
    { target: `${AT}.properties.count`, copy: `${AT}.properties.id` },
    { target: `${AT}.properties.id.maximum`, remove: true },
    { target: `${AT}.properties.state.enum`, copy: '$.info.title' },
  );
  const after = (more) =>
    problemsAfter(sending({ ...ORDER, ...more }), DOCUMENT, { overlay: { ...overlay, overlay: '1.1.0' } });
  expect(await after({ id: 10, count: 9, state: 'T' })).toBe('');
  expect(await after({ count: 10 })).toContain('count: expected at most 9');
  expect(await after({ count: 0 })).toContain('count: expected at least 1');
});

test('copy and remove move an operation', async () => {
  const overlay = overlayOf(
    { target: '$.paths', update: { '/new': {} } },
    { target: "$.paths['/new']", copy: "$.paths['/']" },
    { target: "$.paths['/']", remove: true },
  );
  expect(await problemsAfter({ ...sending(ORDER), path: '/new' }, DOCUMENT, { overlay })).toBe('');
  expect(await problemsAfter(sending(ORDER), DOCUMENT, { overlay })).toContain('is no operation');
});

test('an action takes its fields from a reusable one', async () => {
  const overlay = {
    ...overlayOf({ $ref: '#/components/actions/or~1null', target: `${AT}.properties.id` }),
    overlay: '1.2.0',
    components: { actions: { 'or/null': { fields: { update: { nullable: true } } } } },
  };
  expect(await problemsAfter(sending({ ...ORDER, id: null }), DOCUMENT, { overlay })).toBe('');
  expect(await problemsAfter(sending({ ...ORDER, at: null }), DOCUMENT, { overlay })).toContain(
    'at: expected',
  );
});

/** The document with a value that stands for a billion, as YAML's aliases make it. */
function withRepeats() {
  let value = { title: 'a' };
  for (let i = 0; i < 9; i++) value = new Array(10).fill(value);
  return { ...DOCUMENT, 'x-many': value };
}

test.each([
  [{ target: '$..title', update: 'b' }],
  [{ target: `$['x-many']${'[*]'.repeat(9)}.title`, remove: true }],
  [{ target: '$.info[?count($..title) > 0]', remove: true }],
  [{ target: '$.info', copy: "$['x-many']" }],
  [{ target: '$.info', update: withRepeats() }],
])('action %#, which would go through a billion repeated values, is refused', (action) => {
  expect(() => webMock.useOpenAPI(withRepeats(), { overlay: overlayOf(action) })).toThrow(
    'more than 1,000,000 values that aliases repeat',
  );
});

test('a target may stop short of such values, and .. goes hundreds of levels down', async () => {
  const wildcard = overlayOf({ target: '$.paths.*.post.requestBody', remove: true });
  expect(await problemsAfter(sending({}), withRepeats(), { overlay: wildcard })).toBe('');

  let deep = {};
  for (let i = 0; i < 200; i++) deep = { deep };
  const descendant = overlayOf({ target: '$..requestBody', remove: true });
  expect(await problemsAfter(sending({}), { ...DOCUMENT, 'x-deep': deep }, { overlay: descendant })).toBe('');
});
