// The option dom, for each runner and emulator.
module.exports = ({ test, expect }, { WebMock }, emulator) => {
  const page = (name, run) =>
    test(name, async () => {
      const before = globalThis.fetch;
      const webMock = await WebMock.start({ dom: true });
      webMock.stubRequest('*', '*').toRespondWith((request, response) => response.withJSON(request.cookies));
      try {
        await run(webMock);
      } finally {
        await webMock.stop();
      }
      expect(globalThis.fetch).toBe(before);
    });
  const sent = async (url, init) => (await fetch(url, init)).json();
  const { document, location, XMLHttpRequest } = globalThis;

  page('fetch and Request take a relative URL', async (webMock) => {
    await fetch('/a?b');
    await fetch(new Request('c', { method: 'POST', body: 'd' }));
    await fetch('/e', {
      method: 'PUT',
      body: new URLSearchParams({ f: 'g' }),
      signal: new AbortController().signal,
    });
    expect(webMock.history.map((it) => `${it.url} ${it.text()}`)).toEqual(
      ['/a?b ', '/c d', '/e f=g'].map((it) => location.origin + it),
    );
  });

  page("fetch sends the document's cookies as its credentials say", async (webMock) => {
    document.cookie = 'theme=dark';
    expect((await sent('/')).theme).toBe('dark');
    expect((await sent('/', { credentials: 'omit' })).theme).toBeUndefined();
    const other = `http://${location.hostname}:${webMock.port}/`;
    expect((await sent(other)).theme).toBeUndefined();
    expect((await sent(other, { credentials: 'include' })).theme).toBe('dark');
    expect((await sent(webMock.baseURL, { credentials: 'include' })).theme).toBeUndefined();
  });

  page('fetch stores cookies, for XMLHttpRequest too', async (webMock) => {
    webMock
      .stubRequest('POST', '/login')
      .toRespond()
      .withHeader('Set-Cookie', 'seen=1')
      .withHeader('Set-Cookie', 'session=2; HttpOnly');
    await fetch('/login', { method: 'POST' });
    expect(document.cookie).toContain('seen=1');
    expect(document.cookie).not.toContain('session');
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/me');
    await new Promise((resolve) => Object.assign(xhr, { onloadend: resolve }).send());
    expect(JSON.parse(xhr.responseText).seen).toBe('1');
    expect((await sent('/me')).session).toBe('2');
  });

  page('a redirect may set a cookie for the next request', async (webMock) => {
    webMock
      .stubRequest('POST', '/enter')
      .toRespond(303)
      .withHeaders({ Location: '/home', 'Set-Cookie': 'hop=1' });
    const response = await fetch('/enter', { method: 'POST', body: 'a' });
    expect([response.redirected, response.url, (await response.json()).hop]).toEqual([
      true,
      `${location.origin}/home`,
      '1',
    ]);
    expect(webMock.history.last.method).toBe('GET');
  });

  if (emulator === 'happy-dom') return;
  page('with credentials omitted, no cookie is stored', async (webMock) => {
    webMock.stubRequest('GET', '/set').toRespond().withHeader('Set-Cookie', 'omitted=1');
    await fetch('/set', { credentials: 'omit' });
    expect(document.cookie).not.toContain('omitted');
  });
};
