import { toByteText } from '../../../http/request/percent-encoding.js';
import { spell } from './spellings.js';

/** Stands for the origin of the mock itself, whose port changes. */
export const BASE_URL = 'WEBMOCKS_BASE_URL';
/** Stands for the upstream's base URL, and is replayed as the origin that the client has called. */
export const UPSTREAM = 'WEBMOCKS_UPSTREAM';
/** Stands for a value that differs from run to run. */
export const IGNORED = 'IGNORED';
/** The spelling of a number of JSON. The file has it in quotes, and so stays valid. */
export const NUMBER = 'number';
/** The spelling of a value that a client decodes from base64. */
export const BINARY = 'binary';
/** `{{NAME:open}}` is the text `{{NAME` as it was sent. */
export const OPEN = 'open';

const PLACEHOLDER = /\{\{([A-Za-z_][\w-]*)((?::[\w-]+)*)\}\}/g;
const QUOTED_NUMBER = /(\\{0,7}")\{\{([A-Za-z_][\w-]*):number\}\}\1/g;

export function placeholder(name: string, spellings: readonly string[] = []): string {
  return `{{${[name, ...spellings].join(':')}}}`;
}

/** Replaces each placeholder of these names. `valueOf` gets its name and spellings, and gives nothing to keep it. */
export function fill(
  text: string,
  isName: (name: string) => boolean,
  valueOf: (name: string, spellings: string[]) => string | undefined,
): string {
  if (!text.includes('{{')) return text;
  return text.replace(PLACEHOLDER, (found, name: string, spellings: string) => {
    if (!isName(name)) return found;
    return spellings === `:${OPEN}` ? `{{${name}` : (valueOf(name, spellings.split(':').slice(1)) ?? found);
  });
}

/** Puts values back into byte text. A number with no value is 0. */
export function restore(
  byteText: string,
  isName: (name: string) => boolean,
  valueOf: (name: string) => string | undefined,
): string {
  if (!byteText.includes('{{')) return byteText;
  const withNumbers = byteText.replace(QUOTED_NUMBER, (found, _quote: string, name: string) => {
    if (!isName(name)) return found;
    return /^(?:0|[1-9]\d*)$/.exec(valueOf(name) ?? '')?.[0] ?? '0';
  });
  return fill(withNumbers, isName, (name, spellings) => {
    // Where a client decodes base64, it has to get some.
    const value = valueOf(name) ?? (spellings[0] === BINARY ? placeholder(name) : undefined);
    return value === undefined
      ? undefined
      : spell(toByteText(value), spellings[0] === BINARY ? ['base64'] : spellings);
  });
}
