import nock from 'nock';

// Nothing is sent here: nock answers inside the process.
export function start(baseURL = 'http://127.0.0.1:2') {
  if (!nock.isActive()) nock.activate();
  nock.disableNetConnect();
  const scopes = new Map();
  return {
    baseURL,
    stub: (path, value) => void scopes.set(path, nock(baseURL).get(path).reply(200, value)),
    wasRequested: (path) => scopes.get(path).isDone(),
    reset: () => nock.cleanAll(),
    stop() {
      nock.cleanAll();
      nock.restore();
    },
  };
}
