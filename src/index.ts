export { anyOrder } from './core/matching/any-order.js';
export { Status } from './http/response/status.js';
export { WebMock } from './api/web-mock.js';

export type { AssertionChain } from './api/assertion-chain.js';
export type { OpenAPI } from './api/openapi.js';
export type { WebMockOptions } from './api/web-mock.js';
export type { UploadedFile, WebMockRequest } from './http/request/web-mock-request.js';
export type { Responder, ResponseBuilder } from './api/response-builder.js';
export type { StubResponse, StubStep } from './api/stub-response.js';
export type { Stub } from './api/stub.js';
export type { WebSocketStub } from './api/web-socket-stub.js';
export type { WebMockMessage, WebMockSocket } from './features/websocket/index.js';
