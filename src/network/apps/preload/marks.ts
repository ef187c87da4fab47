import type { EventEmitter } from 'node:events';
import type { ClientRequest, IncomingMessage } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { endpointOfURL, isLoopback } from '../../intercept/endpoint.js';
import { builtin } from '../../../platform/load.js';
import { STORE_HEADER } from '../../../platform/node-internals.js';
import { patchMethod } from '../../../platform/patches.js';
import { ownPorts } from '../../server/own-ports.js';
import { MARK, type RunFolder } from '../run-folder.js';
import type { Causes } from './causes.js';

interface UndiciRequest {
  readonly origin: unknown;
  addHeader(name: string, value: string): void;
}

const REQUEST_EVENTS = ['request', 'upgrade', 'checkContinue', 'checkExpectation'];

/** Has each request to one of the app's servers handled for the test that its mark names, and lists their ports. */
export function watchServers(causes: Causes, folder: RunFolder, app: string): void {
  type Emit = (this: Server, event: string, ...args: unknown[]) => boolean;
  patchMethod<Emit>(builtin('node:net').Server.prototype, 'emit', (emit, server, args) => {
    const [event, request] = args;
    if (event === 'listening') {
      const { port } = (server.address() ?? {}) as Partial<AddressInfo>;
      if (port !== undefined && !ownPorts().has(port)) folder.addPort({ port, app, pid: process.pid });
    }
    if (!REQUEST_EVENTS.includes(event)) return emit.apply(server, args);
    const cause = removeMark(request as IncomingMessage) ?? 'unmarked';
    // The events of a body come from the connection, and would lose the context.
    for (const stream of args.slice(1, 3)) causes.bindEvents(stream as EventEmitter, () => cause);
    return causes.runFor(cause, () => emit.apply(server, args));
  });
}

/** Notes the cause of each request that the app creates. One to an app of the run, such as itself, takes a mark along. */
export function watchClients(causes: Causes, folder: RunFolder): void {
  const isApp = (origin: string): boolean => {
    const endpoint = endpointOfURL(origin);
    return endpoint !== undefined && isLoopback(endpoint.host) && folder.isAppPort(endpoint.port);
  };

  builtin('node:diagnostics_channel').subscribe('undici:request:create', (message) => {
    const { request } = message as { request: UndiciRequest };
    const cause = causes.noteRequest(request);
    if (isApp(String(request.origin))) request.addHeader(MARK, cause);
  });
  const { prototype } = builtin('node:http').ClientRequest;
  // The constructor calls this, for `Host`.
  patchMethod<ClientRequest['setHeader']>(prototype, 'setHeader', (setHeader, self, [name, value]) => {
    const request = self as ClientRequest;
    const cause = causes.noteRequest(request);
    const isToApp = /^host$/i.test(name) && isLoopback(request.host) && isApp(`http://${String(value)}`);
    if (isToApp) setHeader.call(request, MARK, cause);
    return setHeader.call(request, name, value);
  });
  patchMethod<(this: ClientRequest) => void>(prototype, STORE_HEADER, (store, request, args) => {
    causes.noteRequest(request);
    store.apply(request, args);
  });
}

/** Returns the mark. The app must not see it, since it may pass its request's headers on to any origin. */
function removeMark(request: IncomingMessage): string | undefined {
  const { headers, rawHeaders } = request;
  const mark = headers[MARK];
  if (typeof mark !== 'string') return undefined;
  delete headers[MARK];
  // Node makes this from the raw lines when it is first read, and counts on their number. HTTP/2 has none.
  delete (request as Partial<IncomingMessage>).headersDistinct?.[MARK];
  const at = rawHeaders.findIndex((name, i) => i % 2 === 0 && name.toLowerCase() === MARK);
  if (at >= 0) rawHeaders.splice(at, 2);
  return mark;
}
