import { requireFunction } from '../../platform/arguments.js';
import { ignore, isThenable } from '../../platform/kinds.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import { messageOf } from './message.js';
import { declareFrame, type Socket } from './socket.js';

/** The library's own answers, such as a 501, have no form on a WebSocket. */
export const NOWHERE: ResponseWriter = {
  closed: false,
  headSent: false,
  send: ignore,
  open: ignore,
  write: () => Promise.resolve(),
  end: ignore,
  fail: ignore,
};

export function fixedReply(data: readonly unknown[]): Action {
  if (data.length === 0) throw new TypeError('toReply needs something to send. For no reply, leave it out.');
  const frames = data.map((item) => declareFrame('toReply: the data', item));
  return {
    name: 'reply',
    instead: '',
    perform(record) {
      for (const frame of frames) (messageOf(record).socket as Socket).sendFrame(frame);
      return undefined;
    },
  };
}

export function computedReply(callback: (message: never, socket: never) => unknown): Action {
  requireFunction('toReplyWith: the argument', callback);
  return {
    name: 'reply',
    instead: '',
    perform(record) {
      const message = messageOf(record);
      // A number or a boolean is more likely a by-product of an arrow function, such as the length after a `push`.
      const send = (result: unknown): undefined =>
        void (
          (typeof result === 'string' || (typeof result === 'object' && result !== null)) &&
          message.socket.send(result)
        );
      const result = callback(message as never, message.socket as never);
      return isThenable(result) ? Promise.resolve(result).then(send) : send(result);
    },
  };
}
