// Some of these tests hold mistakes on purpose. Their titles say how each must end.
import * as vitest from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';

const { beforeEach, describe, expect, onTestFailed, onTestFinished, aroundEach } = vitest;

/** Throws unless the server still runs and has the test's request. It then breaks an assertion, if the title says so. */
async function lookBack(webMock, { name }) {
  webMock.assert.get('/a').wasRequestedOnce();
  expect((await fetch(webMock.urlFor('a'))).status).toBe(200);
  if (name.includes('not to be requested')) webMock.assert.get('/a').wasNotRequested();
  if (name.includes('never finished')) webMock.assert.get('/a');
}

function testsOf(run) {
  const body = async (webMock) => {
    webMock.stubRequest('GET', '/a');
    await fetch(webMock.urlFor('a'));
  };
  run('passes: the hook sees the history and a running server', body);
  run('fails with not to be requested', body);
  run('fails with never finished', body);
  run('fails with on their way when it was made', async (webMock) => {
    await body(webMock);
    fetch(webMock.urlFor('hook'));
    webMock.assert.get('/hook').wasNotRequested();
  });
  run('fails with No stub matched GET /typo', async (webMock) => {
    await body(webMock);
    expect((await fetch(webMock.urlFor('typo'))).status).toBe(200);
  });
}

describe('an onTestFinished that was registered before useWebMock', () => {
  beforeEach(({ task }) => onTestFinished(() => lookBack(shared, task)));
  const shared = useWebMock();
  testsOf((title, body) => test(title, () => body(shared)));
});

describe('an onTestFinished that was registered before the fixture', () => {
  let current;
  beforeEach(({ task }) => onTestFinished(() => lookBack(current, task)));
  testsOf((title, body) => test(title, ({ webMock }) => body((current = webMock))));
});

describe('onTestFailed', () => {
  const shared = useWebMock();
  const seen = [];
  const failAfterRequest = async (webMock) => {
    onTestFailed(async () => void seen.push([webMock.history.length, (await fetch(webMock.baseURL)).status]));
    webMock.stubRequest('GET', '/');
    await fetch(webMock.baseURL);
    throw new Error('on purpose');
  };
  test('the shared server fails with on purpose', () => failAfterRequest(shared));
  test('the fixture fails with on purpose', ({ webMock }) => failAfterRequest(webMock));
  test('passes: both hooks saw the history and a running server', () =>
    expect(seen.join(' ')).toBe('1,200 1,200'));
});

describe('useWebMock inside a test', () => {
  test('fails with Call it at the top of a file', () => void useWebMock());
});

if (aroundEach) {
  describe('an aroundEach outside useWebMock', () => {
    let shared;
    aroundEach(async (run, { task }) => {
      expect(shared.history).toHaveLength(0);
      await run();
      await lookBack(shared, task);
    });
    describe('the suite within', () => {
      shared = useWebMock();
      testsOf((title, body) => test(title, () => body(shared)));
    });
  });

  describe('an aroundEach that asks for the fixture', () => {
    test.aroundEach(async (run, { webMock, task }) => {
      await run();
      await lookBack(webMock, task);
    });
    testsOf((title, body) => test(title, ({ webMock }) => body(webMock)));
  });
}
