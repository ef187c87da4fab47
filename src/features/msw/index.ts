export type { RequestHandler } from './msw-handler.js';
export { useHandlers } from './use-handlers.js';
