// What suites write against the types of `msw/node`. It is compiled as it is, and again with `webmocks/msw` in that place.
import { http, HttpResponse } from 'msw';
import { setupServer, type SetupServer } from 'msw/node';

declare function hook(run: () => void | Promise<void>): void;

const handlers = [http.get('/a', () => HttpResponse.json({}))];
const server: SetupServer = setupServer(...handlers);

hook(() => server.listen({ onUnhandledRequest: 'error' }));
hook(() =>
  server.listen({ onUnhandledRequest: (request, print) => (request.url ? print.warning() : print.error()) }),
);
hook(() => server.use(...handlers));
hook(() => server.resetHandlers(...server.listHandlers()));
hook(server.restoreHandlers);
hook(() => server.close());

const log = ({ request, requestId }: { request: Request; requestId: string }): void =>
  void [request.url, requestId];
server.events.on('request:start', log);
server.events.removeListener('request:start', log);
server.events.on('response:mocked', async ({ response }) => void (await response.text()));
server.events.on('unhandledException', ({ error }) => void error.message);
server.events.removeAllListeners();

// @ts-expect-error -- It is no strategy.
server.listen({ onUnhandledRequest: 'throw' });
// @ts-expect-error -- This event has no response.
server.events.on('request:start', ({ response }) => void response);
