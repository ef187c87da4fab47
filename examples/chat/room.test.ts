import { expect } from 'vitest';
import { test } from 'webmocks/vitest';
import { Room } from './room.js';

test('joins again after a reset, from where it was', async ({ webMock }) => {
  const chat = webMock.stubRequest('GET', '/room').toAcceptWebSocket();
  chat.stubMessage().withJSON('seen', 0).toReply('one', 'two');
  const room = new Room(webMock.urlFor('room'));
  await expect.poll(() => room.lines).toEqual(['one', 'two']);

  chat.fail('reset');

  const { socket } = await chat.assertMessage().withJSON('seen', 2).wasReceivedWithin(5000);
  room.leave();
  expect(await socket.closed).toMatchObject({ code: 1000 });
});
