import { expect, test } from 'vitest';
import { connect } from '../../support/client.js';
import { webMock } from '../../support/server.js';
import { HANDSHAKE } from '../../support/web-socket.js';

const [CONTINUATION, TEXT, PING, FINAL] = [0, 1, 9, 0x80];

/** A client's frame with one letter, under a mask of zeros. */
const frame = (firstByte) => Buffer.of(firstByte, 0x81, 0, 0, 0, 0, 0x61);
const repeated = (bytes, times) => Buffer.alloc(bytes.length * times, bytes);
const messageIn = (fragments) =>
  Buffer.concat([frame(TEXT), repeated(frame(CONTINUATION), fragments - 2), frame(FINAL)]);

/** Sends these frames to a socket that replies to each message with its length. */
async function sendFrames(...frames) {
  webMock
    .stubRequest('GET', '/chat')
    .toAcceptWebSocket()
    .stubMessage()
    .toReplyWith(({ body }) => `length ${body.length}.`);
  const connection = await connect();
  connection.socket.write(HANDSHAKE);
  await connection.until(/\r\n\r\n/);
  connection.socket.write(Buffer.concat(frames));
  return connection;
}

test('a message may come in 20,000 fragments', async () => {
  const connection = await sendFrames(messageIn(20_000));
  expect(await connection.until(/length \d+\./)).toContain('length 20000.');
});

test('a message in more than a million fragments is refused, and the report names that limit', async () => {
  const empty = Buffer.of(CONTINUATION, 0x80, 0, 0, 0, 0);
  const connection = await sendFrames(frame(TEXT), repeated(empty, 1_000_000));
  await connection.closed;
  expect(() => webMock.verify()).toThrow('past the limit of 1,000,000 pieces, and was closed with 1008');
});

test('each of a burst of pings gets its pong', async () => {
  const connection = await sendFrames(repeated(frame(FINAL | PING), 200), messageIn(2));
  expect((await connection.until(/length 2\./)).split('\x8a\x01a')).toHaveLength(201);
});
