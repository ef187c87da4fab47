import { MAX_FILE_BYTES } from '../../../core/files/read-document.js';
import { UPSTREAM } from '../secrets/placeholders.js';
import { TELLING_HEADERS } from '../volatile.js';
import { writeUnlessChanged } from './guarded-write.js';
import type { Entry, Har } from './har.js';

/** Writes these entries, with all else that the old file had. `version` is the file's when the run began. */
export function saveHar(
  path: string,
  entries: readonly Entry[],
  old: Har | undefined,
  version: string | undefined,
): void {
  const format = entries.some(needsFormat2) ? 2 : 1;
  const creator = { name: 'webmocks', version: `format ${format}` };
  const isForeign = old !== undefined && old.log._webmocks === undefined;
  const log = {
    version: '1.2',
    creator,
    _webmocks: {},
    ...old?.log,
    ...(!isForeign && { creator }),
    entries,
  };
  const text = `${JSON.stringify({ ...old, log: { ...log, _webmocks: { format } } }, null, 2)}\n`;
  if (Buffer.byteLength(text) > MAX_FILE_BYTES)
    throw new Error('it would be larger than 256 MiB. Split the test');
  writeUnlessChanged(path, text, version);
}

/** Whether a reader of format 1 would replay it wrongly. */
function needsFormat2({ request, response, _webmocks: notes }: Entry): boolean {
  if (!notes) return false;
  const hasNewNotes =
    notes.issued !== undefined || notes.tokens !== undefined || notes.placeholders?.includes(UPSTREAM);
  const hasTellingHeader = request.headers?.some(({ name }) => TELLING_HEADERS.includes(name.toLowerCase()));
  const hasNewSpelling =
    notes.placeholders !== undefined && /:(?:number|binary)\}\}/.test(response.content?.text ?? '');
  return hasNewNotes === true || hasTellingHeader === true || hasNewSpelling;
}
