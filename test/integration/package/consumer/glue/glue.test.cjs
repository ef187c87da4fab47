// Some of these tests hold mistakes on purpose. Their titles say how each must end.
const { WebMock } = require('webmocks');
const { useWebMock } = require('webmocks/jest');

jest.retryTimes(1);

let mistake;
afterEach(() => {
  if (expect.getState().currentTestName.includes('outer hook')) mistake();
});

describe('useWebMock', () => {
  const webMock = useWebMock();
  mistake = () => void webMock.assert.get('/');
  beforeAll(async () => void (await fetch(webMock.urlFor('early'))));
  afterEach(() => void (expect.getState().currentTestName.includes('inner hook') && mistake()));

  test('passes: the history starts empty', () => expect(webMock.history).toHaveLength(0));
  test('the inner hook fails with never finished', () => {});
  test('the outer hook fails with never finished', () => {});
  test('fails with No stub matched GET /hidden', async () => {
    expect((await fetch(webMock.urlFor('hidden'))).status).toBe(200);
  });
  test('passes: an unmatched request alone is no failure', async () => {
    expect((await fetch(webMock.baseURL)).status).toBe(501);
  });

  test.concurrent(
    'the sender fails with WebMock.start()',
    async () => void (await fetch(webMock.urlFor('a'))),
  );
  test.concurrent(
    'its neighbour fails with WebMock.start()',
    async () => void (await webMock.assert.get('/a').wasRequestedWithin(1000)),
  );
  test.concurrent('passes: a concurrent test with its own server', async () => {
    const own = await WebMock.start();
    expect((await fetch(own.baseURL)).status).toBe(501);
    await own.stop();
  });
});
