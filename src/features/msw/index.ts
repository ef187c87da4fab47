export type { RequestHandler } from './msw-handler.js';
export { HandlerServer } from './server/handler-server.js';
export type { ListenOptions, ServerAround } from './server/types.js';
export { useHandlers } from './use-handlers.js';
