/** Requests under fake timers. `timers` is `vi` or `jest`. */
module.exports = ({ test, expect, afterEach }, timers, { useWebMock }) => {
  const hasDOM = 'document' in globalThis;
  const webMock = useWebMock({
    dom: hasDOM,
    defaults: (it) =>
      it.stubRequest('*', '/').toRespondWith((request, response) => response.withBody(request.method)),
  });
  const text = async (init) => (await fetch(webMock.baseURL, init)).text();
  afterEach(() => void timers.useRealTimers());

  test('a connection that was made in real time is used again, and then again in real time', async () => {
    expect(await text()).toBe('GET');
    await webMock.idle();
    timers.useFakeTimers();
    for (const init of [{}, { method: 'POST', body: 'a' }, {}]) {
      expect(await text(init)).toBe(init.method ?? 'GET');
      await webMock.idle();
    }
    timers.useRealTimers();
    expect(await text()).toBe('GET');
  });

  test('an hour that passes while a request is under way does not end it', async () => {
    timers.useFakeTimers();
    let release;
    webMock
      .stubRequest('GET', '/')
      .toRespond()
      .withBody('late')
      .holdUntil(new Promise((it) => (release = it)));
    const pending = text();
    timers.advanceTimersByTime(3_600_000);
    await webMock.assert.get('/').wasRequestedWithin(10_000);
    timers.advanceTimersByTime(3_600_000);
    release();
    expect(await pending).toBe('late');
  });

  test("the test's own timers stay fake", async () => {
    timers.useFakeTimers();
    await text();
    const fired = [];
    setTimeout(() => fired.push('timeout'), 0);
    globalThis.setImmediate?.(() => fired.push('immediate'));
    await text();
    expect(fired).toEqual([]);
    timers.advanceTimersByTime(1);
    expect(fired).toContain('timeout');
  });

  if (!hasDOM) return;
  test('XMLHttpRequest is answered', async () => {
    timers.useFakeTimers();
    for (const url of ['/', webMock.baseURL]) {
      const xhr = new XMLHttpRequest();
      xhr.open('PUT', url);
      await new Promise((resolve) => Object.assign(xhr, { onloadend: resolve }).send('a'));
      expect(xhr.responseText).toBe('PUT');
    }
  });
};
