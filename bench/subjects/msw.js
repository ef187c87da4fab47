import { http, HttpResponse } from 'msw';
import { setupServer } from 'msw/node';

// Nothing is sent here: msw answers inside the process.
export function start(baseURL = 'http://127.0.0.1:2') {
  const server = setupServer(http.all('*', () => HttpResponse.error()));
  server.listen();
  const handlers = new Map();
  return {
    baseURL,
    stub(path, value) {
      handlers.set(
        path,
        http.get(baseURL + path, () => HttpResponse.json(value)),
      );
      server.use(handlers.get(path));
    },
    wasRequested: (path) => handlers.get(path).isUsed,
    reset: () => server.resetHandlers(),
    stop: () => server.close(),
  };
}
