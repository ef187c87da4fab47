import { existsSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { file, keyFor, real, record, recordAndReplay } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const X = keyFor('x');
const EVENT_STREAM = 'application/vnd.amazon.eventstream';
const uint32 = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex');
const withChecksum = (...pieces) => Buffer.concat([...pieces, uint32(crc32(Buffer.concat(pieces)))]);

function frame(payload, type = 'chunk') {
  const headers = Buffer.from(`\x0b:event-type\x07\0${String.fromCharCode(type.length)}${type}`);
  const prelude = withChecksum(uint32(16 + headers.length + payload.length), uint32(headers.length));
  return withChecksum(prelude, headers, Buffer.from(payload));
}
const streamOf = (password, key) =>
  Buffer.concat([frame('{"a":1}'), frame(`{"password":"${password}","text":"${key}"}`), frame('{}')]);

test("the frames of AWS's event stream are valid, whatever takes the place of a secret", async () => {
  real.stubRequest('*', '*').toRespond().withBody(streamOf('first', X), EVENT_STREAM);
  const { replayed } = await recordAndReplay(send, { secrets: { KEY: X } });
  expect(replayed.bytes).toEqual(streamOf('{{PASSWORD}}', X));
  webMock.reset();
  webMock.useRecording(file, { secrets: { KEY: 'short' } });
  expect((await send()).bytes).toEqual(streamOf('{{PASSWORD}}', 'short'));
});

test.each([
  ['the header of a frame', 200, frame('{}', X), EVENT_STREAM, /would survive, in the header of a frame/],
  ['a protobuf message', 200, Buffer.from(`\x08\x01\x12\x28${X}`), 'application/x-protobuf', /no longer fit/],
  ['a range of a file', 206, `key ${X}`, 'text/plain', /no longer fit/],
])(
  'nothing is written if a secret stands in %s, unless it is kept',
  async (_where, status, body, type, why) => {
    real.stubRequest('*', '*').toRespond(status).withBody(body, type);
    const call = () => send({ path: `/?token=${X}` });
    const { message } = await record(call).catch((error) => error);
    expect(message).toMatch(why);
    expect(message).toContain("keep: { query: ['token'] }");
    expect(existsSync(file)).toBe(false);
    expect((await recordAndReplay(call, { keep: { query: ['token'] } })).replayed.bytes).toEqual(
      Buffer.from(body),
    );
  },
);

test('a range that ends inside a listed secret is refused, with no advice to list it', async () => {
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withStatus(206)
    .withBody('{"password":"Tr0ub4', 'application/json');
  const recordWith = (secrets) => record(() => send({ method: 'GET' }), { secrets });
  await expect(recordWith({ LOGIN: 'Tr0ub4dor' })).rejects.toThrow(/fit\. It is a piece of LOGIN, /);
  await expect(recordWith({ LOGIN: 'another' })).rejects.toThrow('Add secrets: { PASSWORD: value }');
});
