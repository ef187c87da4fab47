import { addTo } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { MAX_RECORDED_BYTES } from '../file/har-body.js';

/** A text in which a secret could be read, but not replaced. */
export interface HidingPlace {
  readonly text: string;
  readonly where: string;
}

const MAX_ARCHIVES = 200;
const WRAPPED_LINE = /(?:\r?\n|(?:\\r)?\\n)(?<=[\w+/]{60}(?:\r?\n|(?:\\r)?\\n))(?=[\w+/])/g;
const ARCHIVE_IN_BASE64 = /(?:H4sI|UEsD|\be[JFN])[\w+/\\-]{16}[\w+/\\-]*/g;
// eslint-disable-next-line no-control-regex
const ARCHIVE = /\x1f\x8b\x08|PK\x03\x04|x(?<=(?:^|\r\n\r\n)x)[\x01\x5e\x9c\xda]/g;

/** What lies in the archives and the wrapped base64 of a byte text. */
export function* unpackedIn(byteText: string, depth = 2): Generator<HidingPlace> {
  const joined = byteText.replace(WRAPPED_LINE, '');
  if (joined !== byteText) yield { text: joined, where: 'in wrapped base64' };
  if (depth === 0) return;
  const decoded = Array.from(joined.matchAll(ARCHIVE_IN_BASE64), ([run]) =>
    Buffer.from(run, 'base64').toString('latin1'),
  );
  for (const text of [byteText, ...decoded].flatMap(archivesIn)) {
    yield { text, where: 'in an archive' };
    yield* unpackedIn(text, depth - 1);
  }
}

/** What a client gets that joins a stream's pieces: the texts at each place of its events or lines, end to end. */
export function joinedIn(byteText: string): HidingPlace[] {
  const byPlace = new Map<string, string[]>();
  const collect = (value: unknown, place: string): void => {
    if (typeof value === 'string') addTo(byPlace, place, value);
    else if (typeof value === 'object' && value !== null)
      for (const [key, item] of Object.entries(value)) collect(item, `${place}/${key}`);
  };
  for (const [, data = ''] of byteText.matchAll(/^(?:data: ?|(?=\{))(.*)$/gm)) {
    const json = data.startsWith('{') ? parseJSON(data) : undefined;
    collect(json && json.cause === undefined ? json.value.root : data, '');
  }
  return [...byPlace.values()].map((pieces) => ({
    text: pieces.join(''),
    where: 'split over the events of a stream',
  }));
}

/** The contents of the gzip, zlib and zip data in these bytes. */
function archivesIn(byteText: string): string[] {
  const starts = [...byteText.matchAll(ARCHIVE)].slice(0, MAX_ARCHIVES);
  if (starts.length === 0) return [];
  const bytes = Buffer.from(byteText, 'latin1');
  return starts.flatMap(({ index }) => unpack(bytes.subarray(index))?.toString('latin1') ?? []);
}

function unpack(data: Buffer): Buffer | undefined {
  const zlib = builtin('node:zlib');
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH, maxOutputLength: MAX_RECORDED_BYTES * 8 };
  try {
    if (data.toString('latin1', 0, 2) !== 'PK') return zlib.unzipSync(data, options);
    return zlib.inflateRawSync(data.subarray(30 + data.readUInt16LE(26) + data.readUInt16LE(28)), options);
  } catch {
    // Those bytes only looked like the start of an archive.
    return undefined;
  }
}
