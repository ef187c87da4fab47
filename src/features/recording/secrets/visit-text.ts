import { asUTF8, escapeByte, percentDecode, toByteText } from '../../../http/request/percent-encoding.js';
import { certaintyOfCookie, certaintyOfField, certaintyOfHeader } from './names.js';
import { visitShapes } from './shapes.js';
import type { Certainty, Place, Visitor } from './spot.js';
import { visitJSON } from './visit-json.js';

const FORM_PAIR = /(^|&)([^=&]{1,200})=([^&\r\n]+)/g;
const QUERY_PAIR = /(&amp;|[?&#]|\\u0026)([\w.%[\]-]{1,200})=([^&#\s"<>\\]+)/g;
/** An attribute, a line of an `.env` file, a part of a connection string, or mere code. */
const LOOSE_PAIR = /=(?<=(?:^|[\s;"'])([\w.:-]{1,100})=)(\\?["']?)([^\s;&"'<>\\]{16,9999})/g;
const ELEMENT =
  /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?(?<!\/)>\s{0,200}(?:<(?:\w+:)?[vV]alue>)?)(?:<!\[CDATA\[([^]{1,99999}?)\]\]>|([^<]+)(?=<\/))/g;
const PART = /(; name="([^"\r\n]{1,200})"\r\n(?:[^\r\n]+\r\n){0,5}\r\n)([^]{1,9000}?)(?=\r\n--)/g;

const textOf = (byteText: string): string => asUTF8(byteText) ?? byteText;

export function visitHeader(key: string, line: string, visitor: Visitor): string {
  if (/^cookie$/i.test(key)) return visitCookies(key, line, /([^;=]*)=([^;]+)/g, visitor);
  if (/^set-cookie$/i.test(key)) return visitCookies(key, line, /^([^;=]*)=([^;]+)/, visitor);
  const isCountOrFlag = /^(?:true|false|\d{0,3})$/.test(line) && !/authorization|password/i.test(key);
  const scheme = /authorization$/i.test(key) ? (/^[\w-]{1,20} +(?=\S)/.exec(line)?.[0] ?? '') : '';
  const written = line.slice(scheme.length);
  const certainty = isCountOrFlag ? undefined : certaintyOfHeader(key);
  const visited = visitor.visit({ place: 'headers', key, certainty, value: textOf(written), written });
  return visited === written ? visitText(line, visitor, false) : scheme + visited;
}

function visitCookies(key: string, line: string, pair: RegExp, visitor: Visitor): string {
  return line.replace(pair, (_, name: string, written: string) => {
    const certainty = certaintyOfCookie(name.trim());
    const value = percentDecode(written.replace(/^"(.*)"$/, '$1'));
    return `${name}=${visitor.visit({ place: 'headers', key, name: `cookie ${name}`, certainty, value, written })}`;
  });
}

/** Fields as JSON, XML, a multipart body, a form or a query has them, at any depth and inside any other text. */
export function visitText(
  text: string,
  visitor: Visitor,
  isForm = /^[^\s=&?"<{]+=[^\r\n]*\s*$/.test(text),
): string {
  const inContext = withContext(text, visitor);
  const structured = isForm ? text : visitTagged(visitJSON(text, inContext), inContext);
  return visitShapes(visitLoosePairs(visitPairs(structured, isForm, inContext), inContext), visitor);
}

/** Some names are sure beside others: OAuth's `code`, and the `sig` of Azure's signed URLs. */
function withContext(text: string, visitor: Visitor): Visitor {
  const sure = [
    ...(text.includes('grant_type') ? ['code'] : []),
    ...(/[?&;]sv=\d{4}/.test(text) ? ['sig'] : []),
  ];
  if (sure.length === 0) return visitor;
  const isSure = (key: string, place: Place | undefined): boolean =>
    sure.includes(key) && (place !== 'json' || text.includes('"grant_type":'));
  return {
    watches: (place, key) => visitor.watches(place, key),
    visit: (spot) =>
      visitor.visit(
        isSure(spot.key, spot.place) && spot.type !== 'number' ? { ...spot, certainty: 'sure' } : spot,
      ),
  };
}

function visitField(
  key: string,
  written: string,
  visitor: Visitor,
  certainty = certaintyOfField(key),
): string {
  if (written.trim() === '' || !(certainty ?? visitor.watches('form', key))) return written;
  const value = written.trim();
  return written.replace(value, () =>
    visitor.visit({ place: 'form', key, certainty, value: textOf(value), written: value }),
  );
}

/** XML elements and the parts of a multipart body. */
function visitTagged(text: string, visitor: Visitor): string {
  const withElements = !text.includes('</')
    ? text
    : text.replace(ELEMENT, (_, start: string, tag: string, cdata: string | undefined, plain: string) => {
        const visited = visitField(tag.replace(/^.*:/, ''), cdata ?? plain, visitor, certaintyOfElement(tag));
        return cdata === undefined ? start + visited : `${start}<![CDATA[${visited}]]>`;
      });
  return withElements.replace(
    PART,
    (_, start: string, key: string, written: string) => start + visitField(key, written, visitor),
  );
}

/** HTML's `<code>` holds no OAuth code. */
function certaintyOfElement(tag: string): Certainty | undefined {
  return tag === 'code' ? undefined : certaintyOfField(tag);
}

function visitPairs(text: string, isForm: boolean, visitor: Visitor): string {
  const place = isForm ? 'form' : 'query';
  const decode = (escaped: string): string => percentDecode(escaped.replaceAll('+', ' '));
  return text.replace(
    isForm ? FORM_PAIR : QUERY_PAIR,
    (found, before: string, escapedKey: string, written: string) => {
      const key = decode(escapedKey);
      const certainty = certaintyOfPair(key, place);
      const isWatched = certainty ?? visitor.watches(place, key);
      const visited = isWatched
        ? visitor.visit({ place, key, certainty, value: decode(written), written })
        : written;
      const value = visited === written ? visitInsideValue(written, decode, visitor) : visited;
      return value === written ? found : `${before}${escapedKey}=${value}`;
    },
  );
}

function certaintyOfPair(key: string, place: Place): Certainty | undefined {
  // It is half of an application's credentials, and another machine has another.
  if (key === 'client_id') return 'unsure';
  return place === 'query' && /^signature$/i.test(key) ? 'sure' : certaintyOfField(key);
}

/** A value may be JSON, a key, or a URL with a query of its own. */
function visitInsideValue(written: string, decode: (escaped: string) => string, visitor: Visitor): string {
  if (!/%(?:22|3D|40|0A)|^[[{]|\?/i.test(written)) return written;
  const inner = toByteText(decode(written));
  const visited = visitText(inner, visitor, false);
  return visited === inner ? written : visited.replace(/[^\w.-]/g, escapeByte);
}

function visitLoosePairs(text: string, visitor: Visitor): string {
  return text.replace(LOOSE_PAIR, (found, key: string, quote: string, written: string) =>
    certaintyOfField(key) ? `=${quote}${visitField(key, written, visitor, 'unsure')}` : found,
  );
}
