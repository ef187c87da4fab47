import { ByteCollector } from './byte-collector.js';

/** Whether the headers say that the body has the framing in which AWS's SDKs stream an upload. */
export function isAWSChunked(codings: readonly string[], contentHash: string | undefined): boolean {
  // MinIO and older SDKs name it only in the place of the hash.
  return codings.includes('aws-chunked') || /^STREAMING-(?!.*EVENTS)/.test(contentHash ?? '');
}

/** The payload, without sizes, signatures and trailers. Throws if the framing is broken or cut short. */
export function decodeAWSChunks(bytes: Buffer, declaredLength: string | undefined): Buffer {
  const chunks = new ByteCollector();
  for (let at = 0; ;) {
    const lineEnd = bytes.indexOf('\r\n', at);
    const line = lineEnd < 0 || lineEnd - at > 1024 ? '' : bytes.toString('latin1', at, lineEnd);
    const size = parseInt(/^[\da-f]+(?=;|$)/i.exec(line)?.[0] ?? '', 16);
    if (Number.isNaN(size)) throw new Error(`no chunk starts at offset ${at}`);
    at = lineEnd + 2 + size;
    if (size === 0) {
      if (
        bytes.length - at > 16_384 ||
        !/^(?:[\w-]+:[^\r\n]*(?![^\r\n])|[\r\n])*$/.test(bytes.toString('latin1', at))
      )
        throw new Error(`what follows the last chunk, at offset ${at}, is no trailer`);
      break;
    }
    if (at > bytes.length || bytes.toString('latin1', at, at + 2) !== '\r\n')
      throw new Error(`a chunk does not end at offset ${at}`);
    chunks.add(bytes.subarray(lineEnd + 2, at));
    at += 2;
  }
  const payload = chunks.join();
  if (declaredLength === undefined || Number(declaredLength) === payload.length) return payload;
  throw new Error(`it holds ${payload.length} bytes, but X-Amz-Decoded-Content-Length is ${declaredLength}`);
}
