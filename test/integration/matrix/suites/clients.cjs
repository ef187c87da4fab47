/* global document, location */

/** Real clients of a page. Each is loaded by a function, after `useWebMock`, as it is after a set-up file. */
module.exports = ({ test, expect }, { useWebMock }, load) => {
  const webMock = useWebMock({ dom: true });
  const upload = () => {
    const form = new FormData();
    form.append('photo', new File(['abc'], 'a.png'));
    return form;
  };
  const wasUploaded = () =>
    webMock.assert.post('/photos').withFile('photo', { filename: 'a.png', content: 'abc' });

  test('RTK Query gets its data, uploads a file and aborts', async () => {
    const [{ configureStore }, { createApi, fetchBaseQuery }] = await load.rtk();
    const api = createApi({
      baseQuery: fetchBaseQuery({ baseUrl: '/' }),
      endpoints: (build) => ({ send: build.mutation({ query: (request) => request }) }),
    });
    const store = configureStore({
      reducer: { api: api.reducer },
      middleware: (it) => it({ serializableCheck: false }).concat(api.middleware),
    });
    const send = (request) => store.dispatch(api.endpoints.send.initiate(request));
    webMock.stubRequest('POST', '/photos').toRespond().withJSON({ id: 1 });
    webMock.stubRequest('GET', '/slow').toFail('hang');

    expect((await send({ url: 'photos', method: 'POST', body: upload() })).data).toEqual({ id: 1 });
    wasUploaded().wasRequestedOnce();

    const pending = send({ url: 'slow' });
    await webMock.assert.get('/slow').wasRequestedWithin(10_000);
    pending.abort();
    expect((await pending).error.name).toBe('AbortError');
    await webMock.idle({ timeout: 10_000 });
  });

  test('openapi-fetch sends cookies and a file', async () => {
    const client = (await load.openapiFetch()).default({ baseUrl: location.origin });
    document.cookie = 'theme=dark';
    webMock.stubRequest('POST', '/photos').toRespond().withJSON({ id: 1 });

    expect((await client.POST('/photos', { body: upload() })).data).toEqual({ id: 1 });
    wasUploaded().withCookie('theme', 'dark').wasRequestedOnce();
  });

  if (!load.ky) return;
  test('ky sends a file again after a reset', async () => {
    const ky = (await load.ky()).default;
    webMock.stubRequest('POST', '/photos').toFail('reset').thenRespond().withJSON({ id: 1 });
    const retry = { methods: ['post'], delay: () => 1 };

    expect(await ky.post('/photos', { body: upload(), searchParams: { a: 1 }, retry }).json()).toEqual({
      id: 1,
    });
    wasUploaded().withQueryParam('a', '1').wasRequestedTimes(2);
  });
};
