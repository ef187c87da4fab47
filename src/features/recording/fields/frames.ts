import { builtin } from '../../../platform/load.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';

// A frame of AWS's event streams has a prelude (its length, the length of its headers, and a CRC-32 of those two),
// its headers, its payload, and a CRC-32 of all that.

const PRELUDE = 12;
const CRC = 4;

export function hasFrames(contentType: string | undefined): boolean {
  return mediaTypeOf(contentType) === 'application/vnd.amazon.eventstream';
}

/** Edits a body, as byte text. In one that has frames it edits each payload, and makes lengths and checksums fit. */
export function editPayloads(
  body: string,
  contentType: string | undefined,
  edit: (payload: string) => string,
): string {
  if (!hasFrames(contentType)) return edit(body);
  const frames: Buffer[] = [];
  let rest = Buffer.from(body, 'latin1');
  for (let frame = firstFrame(rest); frame; frame = firstFrame(rest)) {
    const payloadStart = PRELUDE + frame.readUInt32BE(4);
    const payload = edit(frame.toString('latin1', payloadStart, frame.length - CRC));
    frames.push(frameOf(frame.subarray(PRELUDE, payloadStart), Buffer.from(payload, 'latin1')));
    rest = rest.subarray(frame.length);
  }
  return Buffer.concat(frames).toString('latin1') + edit(rest.toString('latin1'));
}

/** Nothing, unless the bytes start with a whole and valid frame. */
function firstFrame(bytes: Buffer): Buffer | undefined {
  const length = bytes.length < PRELUDE ? 0 : bytes.readUInt32BE(0);
  if (length < PRELUDE + CRC || length > bytes.length) return undefined;
  const checksum = builtin('node:zlib').crc32(bytes.subarray(0, length - CRC));
  return checksum === bytes.readUInt32BE(length - CRC) ? bytes.subarray(0, length) : undefined;
}

function frameOf(headers: Buffer, payload: Buffer): Buffer {
  const { crc32 } = builtin('node:zlib');
  const frame = Buffer.concat([Buffer.alloc(PRELUDE), headers, payload, Buffer.alloc(CRC)]);
  frame.writeUInt32BE(frame.length, 0);
  frame.writeUInt32BE(headers.length, 4);
  frame.writeUInt32BE(crc32(frame.subarray(0, 8)), 8);
  frame.writeUInt32BE(crc32(frame.subarray(0, -CRC)), frame.length - CRC);
  return frame;
}
