import type { ClientRequest, RequestOptions } from 'node:http';
import { builtin } from '../platform/load.js';
import { originOf, replaceMethod, switchboard } from './switchboard.js';

type AddRequest = (this: object, request: ClientRequest, options: RequestOptions, ...rest: unknown[]) => void;

/** Redirects what goes through the default agents of `node:http` and `node:https`, such as axios's requests. */
export function redirectAgents(): void {
  const http = builtin('node:http');
  const agents = [
    ['http', http.globalAgent],
    ['https', builtin('node:https').globalAgent],
  ] as const;

  for (const [scheme, agent] of agents) {
    replaceMethod<AddRequest>(
      agent,
      'addRequest',
      (original) =>
        function (request, options, ...rest) {
          const door = options.socketPath
            ? undefined
            : switchboard().doors.get(destination(scheme, request, options));
          if (!door) return original.call(this, request, options, ...rest);
          // An agent of its own, so that no pooled socket outlasts the intercept.
          const plain = new http.Agent() as unknown as { addRequest: AddRequest };
          door.whenOpen((port) => plain.addRequest(request, { host: '127.0.0.1', port }));
        },
    );
  }
}

function destination(scheme: string, { path }: ClientRequest, { host, port }: RequestOptions): string {
  // A client that goes through a proxy connects to that, and names the origin in the path.
  if (/^https?:\/\//i.test(path)) return originOf(path);
  return originOf(`${scheme}://${host?.includes(':') ? `[${host}]` : host}:${port}`);
}
