import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { builtin } from '../../platform/load.js';
import {
  headOf,
  isUndiciSocket,
  piecesWritten,
  requestUnderWay,
  type Write,
} from '../../platform/node-internals.js';
import { originNamedIn } from '../server/client-calls.js';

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

/** undici says when it is about to write a head. */
const announced = new WeakMap<Socket, Announcement['request']>();
const begun = new WeakSet<ClientRequest>();
/** For a client that tells nothing: how much of a body it has yet to write. */
const owed = new WeakMap<Socket, number | 'chunks'>();

/** Returns a function that stops it. */
export function listenToUndici(): () => void {
  const channel = builtin('node:diagnostics_channel').channel('undici:client:sendHeaders');
  const note = (message: unknown): void =>
    void announced.set((message as Announcement).socket, (message as Announcement).request);
  channel.subscribe(note);
  return () => channel.unsubscribe(note);
}

/** The head, if this write starts a request. Bytes of a body never do, whatever they say. */
export function headIn(socket: Socket, write: Parameters<Write>): MessageHead | undefined {
  const own = requestUnderWay(socket);
  const request = announced.get(socket);
  const isInBody = own ? begun.has(own) : !request && (owed.has(socket) || isUndiciSocket(socket));
  const start = isInBody ? '' : startOf(write);
  const [, method, url, authority] = REQUEST_LINE.exec(start) ?? [];
  if (method === undefined || (own && !start.startsWith(headOf(own).slice(0, MAX_HEAD)))) return undefined;
  return {
    method,
    target: authority === undefined ? url : `http://${authority}`,
    named: own ? originNamedIn(own) : request && String(request.origin),
    request: own ?? request,
    upgrades: method === 'CONNECT' || /\r\nupgrade:/i.test(start.split('\r\n\r\n', 1)[0] ?? ''),
  };
}

/** To be called once for each write that is carried out, with what `headIn` made of it. */
export function noteWrite(socket: Socket, write: Parameters<Write>, head: MessageHead | undefined): void {
  announced.delete(socket);
  if (head?.request) begun.add(head.request as ClientRequest);
  else if (head ?? owed.has(socket)) countBody(socket, bytesOf(write).toString('latin1'), head !== undefined);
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

function countBody(socket: Socket, written: string, hasHead: boolean): void {
  const headLength = hasHead ? written.search(/\r\n\r\n|$/) + 4 : 0;
  const before = hasHead ? framingIn(written.slice(0, headLength)) : (owed.get(socket) ?? 0);
  const body = written.slice(headLength);
  const isDone =
    before === 'chunks' ? /(?:^|\r\n)0\r\n(?:.+\r\n)*\r\n$/.test(body.slice(-1000)) : body.length >= before;
  if (isDone) owed.delete(socket);
  else owed.set(socket, before === 'chunks' ? before : before - body.length);
}

function framingIn(head: string): number | 'chunks' {
  return /\r\ntransfer-encoding:/i.test(head)
    ? 'chunks'
    : Number(/\r\ncontent-length: *(\d+)/i.exec(head)?.[1] ?? 0);
}
