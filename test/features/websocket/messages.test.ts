import { beforeEach, expect, test } from 'vitest';
import { connect } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { here, rejectionOf, thrownBy } from '../../support/outcomes.js';
import { restartWith, webMock } from '../../support/server.js';
import { dial, HANDSHAKE, open } from '../../support/web-socket.js';

let chat;
const accept = () => (chat = webMock.stubRequest('GET', '/chat').toAcceptWebSocket());
beforeEach(() => void accept());

async function restart(options) {
  await restartWith(options);
  accept();
}

test('a string is text, bytes are binary, and anything else is JSON', async () => {
  chat.onOpen((socket) => socket.send({ id: 2n ** 60n }));
  chat.stubMessage().toReply('a', Uint8Array.of(1), [null]);
  const ws = await open();
  ws.send('x');
  expect([await ws.next(), await ws.next(), await ws.next(), await ws.next()]).toEqual([
    '{"id":1152921504606846976}',
    'a',
    Buffer.of(1),
    '[null]',
  ]);
});

test('message stubs are ranked and used up as other stubs are', async () => {
  chat.stubMessage().withJSON('type', 'ping').toReply('first').once();
  chat
    .stubMessage()
    .withJSON('type', 'ping')
    .toReplyWith(async (message) => ({ pong: message.json().n }));
  chat.stubMessage().withXML('/a/@b', 1).toReply('xml');
  chat
    .stubMessage()
    .matching(({ isBinary }) => isBinary)
    .toReplyWith(({ body }, socket) => socket.send(body));
  chat.stubMessage().toReply('other');
  const ws = await open();
  const answers = [];
  for (const message of ['{"type":"ping"}', '{"type":"ping","n":2}', '<a b="1"/>', Buffer.of(255), '?']) {
    ws.send(message);
    answers.push(await ws.next());
  }
  expect(answers).toEqual(['first', '{"pong":2}', 'xml', Buffer.of(255), 'other']);
});

test('messages are kept, awaited and counted', async () => {
  const { messages } = chat;
  const ws = await open();
  const last = chat.assertMessage().withBody(Buffer.of(0)).wasReceivedWithin(5000);
  for (const message of ['{"n":1}', '{"n":2}', Buffer.of(0)]) ws.send(message);
  expect(await last).toMatchObject({ isBinary: true, socket: await chat.connected() });
  expect(messages.map((message) => message.text())).toEqual(['{"n":1}', '{"n":2}', '\0']);
  expect(chat.assertMessage().withJSON('n').wasReceivedTimes(2)[1].json()).toEqual({ n: 2 });
  chat.assertMessage().withJSON('n', 3).wasNotReceived();
  await expect(chat.assertMessage().withJSON('n', 1).wasNotReceivedWithin(5)).rejects.toThrow(
    'not to be received',
  );
  expect(
    thrownBy(() => chat.assertMessage().withJSON('n', '2').wasReceived())
      .message.split('\n')
      .slice(0, 4),
  ).toEqual([
    'Expected a message on /chat to be received at least once, but none of 3 messages matched.',
    '',
    'Closest: #2 message {"n":2}',
    '  ✗ json    n: expected "2", received 2 (a number)',
  ]);
});

test('with no client, a failure says what came instead', async () => {
  dial('/chats').on('error', () => {});
  await webMock.assert.get('/chats').wasRequestedWithin(5000);
  expect(() => chat.assertMessage().wasReceived()).toThrow(/No client has connected[^]*received \/chats/);
  expect((await rejectionOf(chat.connected({ timeout: 1 }))).message).toMatch(
    /none is open[^]*received \/chats/,
  );
});

test('an assertion that is never finished, and an error in a callback, fail the test', async () => {
  const line = here(1);
  chat.assertMessage().withBody('a');
  expect(problems()).toMatch(new RegExp(`${line}\\d+ was never finished.*wasReceived\\(\\)`));
  chat.onOpen(() => Promise.reject(new Error('in onOpen')));
  chat.stubMessage().toReplyWith((message) => message.json());
  (await open()).send('no JSON');
  await chat.assertMessage().wasReceivedWithin(5000);
  expect(problems()).toMatch(/in onOpen[^]*message.json\(\) failed/);
});

test('strict minds an unmatched message once there is a stub, and an unused stub', async () => {
  await restart({ strict: true });
  const ws = await open();
  ws.send('free');
  await chat.assertMessage().wasReceivedWithin(5000);
  expect(problems()).toBe('');
  chat.stubMessage().withBody('never').optional();
  chat.stubMessage().withJSON('type', 'ping').toReply('pong');
  ws.send('{"type":"pong"}');
  await chat.assertMessage().withJSON('type').wasReceivedWithin(5000);
  expect(() => webMock.assert.allStubsUsed()).toThrow('was never used');
  const report = problems();
  expect(report).toMatch(
    /^2 problems[^]*No stub matched message[^]*expected "ping", received "pong"[^]*was never used/,
  );
  expect(report).toContain("stubMessage().withJSONBody({ type: 'pong' }).toReply(");
});

test('either side closes, and the stub speaks to all its sockets', async () => {
  const [a, b, c] = [await open(), await open(), await open()];
  const newest = await chat.connected();
  c.close(4001, 'bye');
  expect(await newest.closed).toEqual({ code: 4001, reason: 'bye' });
  expect(() => chat.close(1006)).toThrow("use fail('close')");
  chat.send('all');
  chat.close(4000, 'done');
  expect(await Promise.all([a.next(), b.next(), a.closed, b.closed])).toEqual([
    'all',
    'all',
    [4000, 'done'],
    [4000, 'done'],
  ]);
  expect(chat.sockets).toEqual([]);
});

test.each(['reset', 'close', 'garbage'])('the fault %s ends it with no closing handshake', async (fault) => {
  const ws = (await open()).on('error', () => {});
  chat.fail(fault);
  expect([await ws.closed, chat.sockets]).toEqual([[1006, ''], []]);
});

test('the fault hang leaves it open and deaf', async () => {
  const ws = await open();
  chat.fail('hang');
  ws.send('anyone?');
  await chat.assertMessage().wasNotReceivedWithin(50);
  expect(ws.readyState).toBe(ws.OPEN);
});

test.each([
  ['a frame with no mask', '\x81\x01a', 1002],
  ['text that is no UTF-8', '\x81\x81\0\0\0\0\xff', 1007],
  ['a message past maxBodyBytes', '\x82\x85\0\0\0\0hello', 1009],
])('%s is closed with its code, and fails the test', async (_name, frame, code) => {
  await restart({ maxBodyBytes: 4 });
  const connection = await connect();
  connection.socket.write(HANDSHAKE + frame, 'latin1');
  await connection.closed;
  expect(Buffer.from(connection.received.slice(-2), 'latin1').readUInt16BE()).toBe(code);
  expect(problems()).toContain(`closed with ${code}`);
  expect(() => chat.assertMessage().withBody('hello').wasNotReceived()).toThrow('cannot be known');
});

test('maxHistory bounds the messages, and an assertion knows it', async () => {
  await restart({ maxHistory: 1 });
  const ws = await open();
  for (const message of ['a', 'b']) ws.send(message);
  await chat.assertMessage().withBody('b').wasReceivedWithin(5000);
  expect(chat.messages).toHaveLength(1);
  expect(() => chat.assertMessage().withBody('a').wasNotReceived()).toThrow(
    'maxHistory has dropped 1 message',
  );
});

test('no socket, message or wait outlives a reset', async () => {
  const ws = await open();
  const socket = await chat.connected();
  ws.send('before');
  await chat.assertMessage().wasReceivedWithin(5000);
  const waiting = rejectionOf(chat.assertMessage().withBody('never').wasReceivedWithin(5000));
  ws.send('on its way');
  webMock.reset();
  await Promise.all([ws.closed, socket.closed]);
  expect([chat.messages.length, chat.sockets.length, socket.request.signal.aborted]).toEqual([0, 0, true]);
  expect((await waiting).message).toContain('reset() cancelled');
});

test('a priority comes before more conditions', async () => {
  chat.stubMessage().withPriority(1).toReply('guard');
  chat.stubMessage().withBody('a').toReply('specific');
  const ws = await open();
  ws.send('a');
  expect(await ws.next()).toBe('guard');
});
