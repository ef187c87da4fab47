import { send } from './client.js';
import { webMock } from './server.js';

/** A document with these paths. */
export const documentOf = (paths, more = {}) => ({
  openapi: '3.0.3',
  info: { title: 'T', version: '1' },
  paths,
  ...more,
});
export const jsonOf = (schema, more = {}) => ({ content: { 'application/json': { schema, ...more } } });
export const OK = { responses: { 200: { description: 'OK' } } };
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const object = (properties, required = undefined) => ({ type: 'object', properties, required });
export const [STRING, INTEGER] = [{ type: 'string' }, { type: 'integer' }];

/** What `verify()` has to say, or `''`. */
export function problems(server = webMock) {
  try {
    server.verify();
    return '';
  } catch (error) {
    return error.message;
  }
}

/** What `verify()` says after one request to a server that has `stubAll()` of this document. */
export async function problemsAfter(request, document, options = {}) {
  webMock.reset();
  webMock.useOpenAPI(document, options).stubAll();
  await send(await request);
  return problems();
}
