// Bodies that are hard on memory. Each has a condition that it meets, and Node's own way to read it.
import { gunzipSync, gzipSync } from 'node:zlib';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const fill = (bytes, unit) => unit.repeat(bytes / unit.length);
const list = (bytes, item, separator) => {
  const length = bytes / (item(0).length + 1);
  return Array.from({ length }, (_, i) => item(i)).join(separator);
};

const asText = { condition: (stub) => stub.withBody(/z$/), read: (body) => body.toString() };
const asJSON = { condition: (stub) => stub.withJSON('z', 1), read: (body) => JSON.parse(body.toString()) };
const asForm = {
  headers: FORM,
  condition: (stub) => stub.withFormData('z', 1),
  read: (body) => new URLSearchParams(body.toString()).get('z'),
};

export const BODIES = {
  Text: { ...asText, write: (bytes) => `${fill(bytes, 'a')}z` },
  'Text in chunks of 16 bytes': { ...asText, write: (bytes) => `${fill(bytes, 'a')}z`, chunkBytes: 16 },
  'Gzipped text': {
    ...asText,
    headers: { 'content-encoding': 'gzip' },
    write: (bytes) => gzipSync(`${fill(bytes, 'a')}z`),
    read: (body) => gunzipSync(body).toString(),
  },
  'Text in windows-1252': {
    ...asText,
    headers: { 'content-type': 'text/plain; charset=windows-1252' },
    write: (bytes) => Buffer.from(`${fill(bytes, 'a\x80')}z`, 'latin1'),
  },
  'JSON objects': {
    ...asJSON,
    write: (bytes) => `{"a":[${list(bytes, (i) => `{"id":${1e6 + i},"name":"abc"}`)}],"z":1}`,
  },
  'JSON with one large integer': {
    ...asJSON,
    write: (bytes) => `{"id":9007199254740993,"a":"${fill(bytes, 'A')}","z":1}`,
  },
  'JSON of large integers': {
    ...asJSON,
    write: (bytes) => `{"a":[${list(bytes, (i) => `${10n ** 18n + BigInt(i)}`)}],"z":1}`,
  },
  'A form with one escaped field': { ...asForm, write: (bytes) => `a=${fill(bytes, '%C3%A9')}&z=1` },
  'A form of many fields': {
    ...asForm,
    write: (bytes) => `${list(bytes, (i) => `field${1e6 + i}=${'a'.repeat(40)}`, '&')}&z=1`,
  },
  'A multipart form with a file': {
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
    write: (bytes) =>
      `--b\r\nContent-Disposition: form-data; name="z"; filename="z"\r\n\r\n${fill(bytes, 'a')}\r\n--b--`,
    condition: (stub) => stub.withFile('z'),
    read: (body) => body,
  },
};
