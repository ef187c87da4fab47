// As suites on msw do under Jest, whose jsdom has no fetch.
const { ReadableStream, TransformStream } = require('node:stream/web');
const { TextDecoder, TextEncoder } = require('node:util');
const { MessageChannel, MessagePort } = require('node:worker_threads');
const { Blob, File } = require('node:buffer');

Object.assign(globalThis, {
  ReadableStream,
  TransformStream,
  TextDecoder,
  TextEncoder,
  MessageChannel,
  MessagePort,
  Blob,
  File,
});
const {
  fetch,
  FormData,
  Headers,
  Request,
  Response,
} = require('../node_modules/webmocks/node_modules/undici');

Object.assign(globalThis, { fetch, FormData, Headers, Request, Response });
