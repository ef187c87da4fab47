import { afterAll, describe, expect, vi } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';
import { gate } from '../support/outcomes.js';

/** For a suite whose subject is what one test leaves to the next. */
const IN_ORDER = { shuffle: false };

describe('a request that is in flight when its test ends', IN_ORDER, () => {
  const shared = useWebMock({ strict: 'requests' });
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  afterAll(() => warn.mockRestore());
  let outcome;
  const begin = (server, path = '/slow') => {
    server.stubRequest('GET', '/slow').toRespond().withBody('done').withDelay(60);
    server.stubRequest('GET', '/never').toFail('hang');
    outcome = fetch(server.urlFor(path)).then(
      (response) => response.text(),
      () => 'cut',
    );
    expect(server.history).toHaveLength(0);
  };

  test('is begun on the shared server', () => begin(shared));
  test('and finishes', async () => expect(await outcome).toBe('done'));

  test('is begun on the server of the fixture', ({ webMock }) => begin(webMock));
  test('and finishes there too', async () => expect(await outcome).toBe('done'));

  test('is begun, and hangs', () => begin(shared, '/never'));
  test('and is cut off', async () => expect(await outcome).toBe('cut'));

  test('is begun, and matches no stub', () => begin(shared, '/late'));
  test('which is printed, and fails neither test', () => {
    expect(warn.mock.calls).toEqual([[expect.stringContaining('No stub matched GET /late')]]);
    expect(shared.history).toHaveLength(0);
  });
});

describe('concurrent tests beside useWebMock', IN_ORDER, () => {
  const shared = useWebMock();
  const started = [gate(), gate()];
  test.concurrent.for([0, 1])(
    'test %i passes, and is refused only the shared server',
    async (n, { expect }) => {
      started[n].open();
      await started[1 - n].opened;
      expect(() => shared.history).toThrow('at the same time');
    },
  );
  test('a test after them has the server to itself', () => expect(shared.history).toHaveLength(0));
});
