import { WebMock } from '../../dist/index.js';

export async function start(origin) {
  const webMock = await WebMock.start();
  if (origin) webMock.intercept(origin);
  return {
    baseURL: origin ?? webMock.baseURL,
    stub: (path, value) => void webMock.stubRequest('GET', path).toRespond().withJSON(value),
    stubByField: (path, id, value) =>
      void webMock.stubRequest('POST', path).withJSON('id', id).toRespond().withJSON(value),
    stubOperation: (name, data) => void webMock.stubGraphQL(name).toRespond().withData(data),
    replay: async (count) => webMock.useRecording((await import('../har-file.js')).harFile(count)),
    echo(byField) {
      const stub = webMock.stubRequest('GET', '/echo').toAcceptWebSocket().stubMessage();
      if (byField) stub.withJSON('type', 'ping').toReply({ type: 'ping', id: 7 });
      else stub.toReplyWith((message, socket) => socket.send(message.text()));
    },
    wasRequested: (path) => webMock.assert.get(path).wasRequestedOnce().path === path,
    reset() {
      webMock.verify();
      webMock.reset();
    },
    stop: () => webMock.stop(),
  };
}
