import { requireInteger, requireOptions, wrongArgument } from '../../platform/arguments.js';
import { writeJSON } from './write-json.js';

/** One Server-Sent Event. */
export interface ServerSentEvent {
  /** A string is sent as it is, line breaks included; anything else as JSON. */
  data: unknown;
  event?: string;
  id?: string | number;
  /** How many milliseconds the client should wait before it reconnects. */
  retry?: number;
}

export function formatEvent(value: unknown): string {
  const { data, event, id, retry } = requireOptions('withEvents: an event', value, [
    'data',
    'event',
    'id',
    'retry',
  ]);
  let text = '';
  if (event !== undefined) text += `event: ${oneLine('event', event)}\n`;
  if (id !== undefined) text += `id: ${oneLine('id', id)}\n`;
  if (retry !== undefined) text += `retry: ${requireInteger('withEvents: retry', retry, 0)}\n`;
  // The format allows an event that only sets the id or the retry time.
  if (data === undefined && event === undefined && text !== '') return `${text}\n`;
  const lines = (typeof data === 'string' ? data : writeJSON('withEvents: data', data)).split(/\r\n|[\r\n]/);
  return `${text}${lines.map((line) => `data: ${line}\n`).join('')}\n`;
}

function oneLine(field: string, value: unknown): string {
  if (typeof value === 'number' || (typeof value === 'string' && !/[\r\n\0]/.test(value)))
    return String(value);
  throw wrongArgument(`withEvents: ${field}`, 'text on one line', value);
}
