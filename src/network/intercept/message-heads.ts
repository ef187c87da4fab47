import type { Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import {
  headOf,
  isUndiciSocket,
  piecesWritten,
  requestUnderWay,
  type Write,
} from '../../platform/node-internals.js';
import type { Undo } from '../../platform/undo.js';
import { originNamedIn } from '../server/client-calls.js';
import { MessageFraming } from './message-framing.js';

/** The start of an HTTP/1 request that a client writes. */
export interface MessageHead {
  readonly method: string;
  /** The origin in its first line, as a request to a proxy has it. A `CONNECT` names no scheme, and gets `http`. */
  readonly target: string | undefined;
  /** The origin that the client was asked to call, if it tells. */
  readonly named: string | undefined;
  /** What the client keeps of the request. */
  readonly request: object | undefined;
  /** Whether another protocol follows it. */
  readonly upgrades: boolean;
}

interface Announcement {
  readonly request: { readonly origin: unknown };
  readonly socket: Socket;
}

const REQUEST_LINE = /^([A-Z-]{3,20}) (?:\/|\* HTTP\/1|(https?:\/\/[^/?\s]+)|([\w.:[\]-]+:\d+) HTTP\/1)/;
const MAX_HEAD = 64 * 1024;

/** What is known of the requests that a client writes to one socket. */
interface Messages {
  /** The request whose head undici has said that it writes next. */
  announced?: Announcement['request'];
  /** The client's own object for the last request whose head was written. */
  request?: object;
  /** For a client that tells nothing: the request that it is part way through. */
  framing?: MessageFraming;
}

const messagesBySocket = new WeakMap<Socket, Messages>();

function messagesOn(socket: Socket): Messages {
  const messages = messagesBySocket.get(socket) ?? {};
  messagesBySocket.set(socket, messages);
  return messages;
}

/** The request that undici is about to write to a socket, or to the HTTP/2 session on it. */
export function announcedOn(socket: Socket): object | undefined {
  return messagesOn(socket).announced;
}

/** Hears undici announce each head, until the returned function is called. */
export function listenToUndici(): Undo {
  const channel = builtin('node:diagnostics_channel').channel('undici:client:sendHeaders');
  const note = (message: unknown): void => {
    const { socket, request } = message as Announcement;
    messagesOn(socket).announced = request;
  };
  channel.subscribe(note);
  return () => channel.unsubscribe(note);
}

/** The head, if this write starts a request. Bytes of a body never do, whatever they say. */
export function headIn(socket: Socket, write: Parameters<Write>): MessageHead | undefined {
  const own = requestUnderWay(socket);
  const { announced, request, framing } = messagesOn(socket);
  const isInBody = own ? own === request : !announced && (framing !== undefined || isUndiciSocket(socket));
  const start = isInBody ? '' : startOf(write);
  const [, method, url, authority] = REQUEST_LINE.exec(start) ?? [];
  if (method === undefined || (own && !start.startsWith(headOf(own).slice(0, MAX_HEAD)))) return undefined;
  return {
    method,
    target: authority === undefined ? url : `http://${authority}`,
    named: own ? originNamedIn(own) : announced && String(announced.origin),
    request: own ?? announced,
    upgrades: method === 'CONNECT' || /\r\nupgrade:/i.test(start.split('\r\n\r\n', 1)[0] ?? ''),
  };
}

/**
 * To be called once for each write that is carried out, with what `headIn` made of it. Returns whether all its bytes belong
 * to a request whose head was seen.
 */
export function noteWrite(socket: Socket, write: Parameters<Write>, head: MessageHead | undefined): boolean {
  const messages = messagesOn(socket);
  messages.announced = undefined;
  if (head) {
    messages.request = head.request;
    messages.framing = head.request ? undefined : new MessageFraming();
  }
  const { request, framing } = messages;
  if (!framing) return request !== undefined;
  const bytes = bytesOf(write);
  const length = framing.read(bytes);
  if (framing.isDone) messages.framing = undefined;
  return length === bytes.length;
}

export function bytesOf([several, data, encoding]: Parameters<Write>): Buffer {
  const pieces = piecesWritten(several, data, encoding);
  return Buffer.concat(
    pieces.map(({ chunk, encoding: own }) => (typeof chunk === 'string' ? Buffer.from(chunk, own) : chunk)),
  );
}

function startOf([several, data, encoding]: Parameters<Write>): string {
  const chunk = piecesWritten(several, data, encoding)[0]?.chunk ?? '';
  return typeof chunk === 'string' ? chunk.slice(0, MAX_HEAD) : chunk.toString('latin1', 0, MAX_HEAD);
}
