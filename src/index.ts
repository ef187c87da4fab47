export { anyOrder } from './matching/any-order.js';
export { Status } from './response/status.js';
export { WebMock } from './web-mock.js';

export type { AssertionChain } from './assertions/assertion-chain.js';
export type { WebMockOptions } from './options.js';
export type { UploadedFile, WebMockRequest } from './request/web-mock-request.js';
export type { Responder } from './response/responder.js';
export type { ResponseBuilder } from './response/response-builder.js';
export type { StubResponse, StubStep } from './stubs/stub-response.js';
export type { Stub } from './stubs/stub.js';
