import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { readParts } from '../../../http/request/multipart.js';
import { nodeGlobal } from '../../../platform/node-global.js';
import { overrideMembers } from '../window.js';
import { streamOf } from './body.js';
import { throwPageError } from './error.js';

type Message = Request | Response;

/** The methods that read the body of a `Request` or a `Response`, with results of the page's own classes. */
export function pageReaders(base: Message): object {
  const bytesOf = async (message: Message): Promise<Buffer> =>
    Buffer.from(await base.arrayBuffer.call(message).catch(throwPageError));
  const textOf = async (message: Message): Promise<string> =>
    new nodeGlobal.TextDecoder().decode(await bytesOf(message));
  const typeOf = (message: Message): string => message.headers.get('content-type') ?? '';

  return {
    async arrayBuffer(this: Message) {
      return new Uint8Array(await bytesOf(this)).buffer;
    },
    async bytes(this: Message) {
      return new Uint8Array(await bytesOf(this));
    },
    text(this: Message) {
      return textOf(this);
    },
    async json(this: Message) {
      return JSON.parse(await textOf(this)) as unknown;
    },
    async blob(this: Message) {
      const bytes = await bytesOf(this);
      const type = typeOf(this).replace(/\s*;\s*/g, ';');
      return readable(new Blob([new Uint8Array(bytes)], { type }), bytes);
    },
    async formData(this: Message) {
      return formOf(await bytesOf(this), typeOf(this));
    },
  };
}

/** Before version 28, jsdom's `Blob` has no method that reads it. */
function readable<T extends Blob>(blob: T, bytes: Buffer): T {
  const readers = {
    arrayBuffer: () => Promise.resolve(new Uint8Array(bytes).buffer),
    bytes: () => Promise.resolve(new Uint8Array(bytes)),
    text: () => Promise.resolve(new nodeGlobal.TextDecoder().decode(bytes)),
    stream: () => streamOf([bytes]),
  };
  return overrideMembers(
    blob,
    Object.fromEntries(Object.entries(readers).filter(([name]) => !(name in blob))),
  );
}

/** Node's own reader makes each file with the page's `File`, and then refuses it for not being Node's. */
function formOf(body: Buffer, contentType: string): FormData {
  const form = new FormData();
  const mediaType = mediaTypeOf(contentType);
  if (mediaType === 'application/x-www-form-urlencoded') {
    for (const [name, value] of new nodeGlobal.URLSearchParams(body.toString())) form.append(name, value);
    return form;
  }
  if (mediaType !== 'multipart/form-data')
    throw new TypeError(`formData() cannot read a body whose Content-Type is "${contentType}".`);

  const headerValues = (name: string): string[] => (name === 'content-type' ? [contentType] : []);
  const parts = readParts({ body, bodyFault: undefined, headerValues });
  if (parts.cause !== undefined) throw new TypeError(`formData() cannot read the body: ${parts.cause}.`);
  for (const { name = '', filename, contentType: type = 'text/plain', content } of parts.value) {
    if (filename === undefined) form.append(name, content.toString());
    else form.append(name, readable(new File([new Uint8Array(content)], filename, { type }), content));
  }
  return form;
}
