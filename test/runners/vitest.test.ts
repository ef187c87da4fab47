import { afterEach, beforeEach, describe, expect, vi } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';
import { beginUpload } from '../support/client.js';

/** For a suite whose subject is what one test leaves to the next. */
const IN_ORDER = { shuffle: false };

describe('the webMock fixture', () => {
  const ports = new Set();
  test.concurrent.for([1, 2, 3])(
    'gives concurrent test %i a server of its own',
    async (n, { webMock, expect }) => {
      expect(ports.has(webMock.port)).toBe(false);
      ports.add(webMock.port);
      webMock.stubRequest('GET', '/').toRespond().withJSON(n).withDelay(20);
      expect(await (await fetch(webMock.baseURL)).json()).toBe(n);
      expect(webMock.history).toHaveLength(1);
    },
  );
});

describe('useWebMock', IN_ORDER, () => {
  const webMock = useWebMock();
  const listener = vi.fn();
  const ports = new Set();
  beforeEach(() => void webMock.stubRequest('GET', '/default'));
  afterEach(() => void webMock.assert.get('/default').wasRequestedOnce());

  test.for([1, 2])('gives test %i the same server, without what the last test left', async (n) => {
    expect([webMock.history.length, webMock.stubRegistry.length, ports.add(webMock.port).size]).toEqual([
      0, 1, 1,
    ]);
    webMock.stubRequest('GET', '/more');
    webMock.on('request', listener);
    await fetch(webMock.urlFor('default'));
    expect(listener).toHaveBeenCalledTimes(n);
  });
});

describe('useWebMock after a test that skips itself or is retried', IN_ORDER, () => {
  const webMock = useWebMock();
  let attempts = 0;

  test('skips', ({ skip }) => {
    webMock.stubRequest('GET', '/');
    skip();
  });

  test('starts clean each time', { retry: 1 }, () => {
    expect(webMock.stubRegistry).toEqual([]);
    webMock.stubRequest('GET', '/');
    expect(++attempts).toBe(2);
  });
});

describe('a stub outside a test', () => {
  let error;
  try {
    useWebMock().stubRequest('GET', '/');
  } catch (thrown) {
    error = thrown;
  }
  test('throws and names the fix', () => expect(error.message).toMatch(/inside a test or a beforeEach/));
});

describe('the matchers', () => {
  test('take a stub, a response or a chain, and work with .not', async ({ webMock }) => {
    const stub = webMock.stubRequest('GET', '/a');
    const subjects = [stub, stub.toRespond(), webMock.assert.get('/a')];
    for (const subject of subjects) {
      expect(subject).not.toHaveBeenRequested();
      expect(subject).toHaveBeenRequestedTimes(0);
      expect(() => expect(subject).toHaveBeenRequested()).toThrow(
        /GET \/a.* to be requested at least once[^]*Nothing reached/,
      );
    }
    await fetch(webMock.urlFor('a'));
    for (const subject of subjects) {
      expect(subject).toHaveBeenRequested();
      expect(subject).toHaveBeenRequestedTimes(1);
      expect(subject).not.toHaveBeenRequestedTimes(2);
      expect(() => expect(subject).not.toHaveBeenRequested()).toThrow(
        /not to be requested, but[^]*#1 GET \/a/,
      );
      expect(() => expect(subject).not.toHaveBeenRequestedTimes(1)).toThrow(
        /not to be requested exactly once/,
      );
      expect(() => expect(subject).toHaveBeenRequestedTimes(2)).toThrow(/exactly 2 times/);
    }
  });

  test('do not pass, with .not either, while an upload could tip them', async ({ webMock }) => {
    const subjects = [webMock.stubRequest('POST', '/upload'), webMock.assert.post('/upload')];
    await beginUpload('/upload', webMock);
    for (const subject of subjects) {
      expect(() => expect(subject).not.toHaveBeenRequested()).toThrow(/cannot be known/);
      expect(() => expect(subject).toHaveBeenRequested()).toThrow(/Still uploading/);
    }
  });

  test('refuse anything else, with .not too', ({ webMock }) => {
    for (const value of [undefined, '/a', webMock]) {
      expect(() => expect(value).not.toHaveBeenRequested()).toThrow(/a stub or an assertion chain/);
    }
    expect(() => expect(webMock.assert.get('/')).not.toHaveBeenRequestedTimes()).toThrow(/whole number/);
    expect(() => expect(webMock.assert.get('/')).not.toHaveBeenRequested(2)).toThrow(/no argument/);
  });
});
