export { Endpoint } from './endpoint.js';
export { computedReply, fixedReply } from './replies.js';
export type { WebMockMessage, WebMockSocket, WebSocketOptions } from './types.js';
