import { WebMock } from '../../dist/index.js';

export async function start() {
  const webMock = await WebMock.start();
  return {
    baseURL: webMock.baseURL,
    stub: (path, value) => void webMock.stubRequest('GET', path).toRespond().withJSON(value),
    stubByField: (path, id, value) =>
      void webMock.stubRequest('POST', path).withJSON('id', id).toRespond().withJSON(value),
    wasRequested: (path) => webMock.assert.get(path).wasRequestedOnce().path === path,
    stop: () => webMock.stop(),
  };
}
