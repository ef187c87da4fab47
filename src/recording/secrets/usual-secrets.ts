import { parseJSON } from '../../request/json-body.js';
import { asUTF8, escapeByte, percentDecode, toByteText } from '../../request/percent-encoding.js';

// What is taken for a secret by its name alone. Everything here is byte text, and is edited in place so that the
// bytes around it stay.

const CREDENTIAL_HEADER =
  /^(?:(?:proxy-)?authorization|authentication|.*(?:api[-_]?key|(?:access|secret|subscription|auth|app|application|private|functions|master)[-_]?key|token|secret|password|signature(?:-\d+)?|session(?:-?id)?|credentials?|-jwt|-auth))$/i;
const SECRET_FIELD =
  /^(?:token|jwt|sig|otp|pwd|pass|auth|authorization|assertion|sessionid|codeverifier|.*(?:apikey|(?:access|secret|private|subscription|signing)key(?:id)?|(?:access|refresh|id|auth|api|bearer|session|security|private|oauth|csrf|xsrf|identity|subject|bot)token|secret|password|passwd|passphrase|signature|clientassertion|amzcredential))$/;
/** These only say where a list goes on, and replay needs them to tell pages apart. */
const CURSOR = /(?:page|next|continuation|sync|cursor)[-_]?token$/i;

/** Gets a field's name, its value, and that value as it is written. Gives what to write in its place. */
export type Visit = (name: string, value: string, written: string, isCookie?: boolean) => string;

const textOf = (byteText: string): string => asUTF8(byteText) ?? byteText;

function isSecretField(name: string): boolean {
  // The last of `user[password]`, or of `wsse:Password`.
  const last = /([^[\]:.]+)\]*(?:\[\d*\])?$/.exec(name.slice(-200))?.[1] ?? '';
  return SECRET_FIELD.test(last.toLowerCase().replace(/[-_]/g, '')) && !CURSOR.test(last);
}

export function visitHeader(name: string, value: string, visit: Visit): string {
  const cookie = (_: string, key: string, written: string): string =>
    `${key}=${written && visit(`cookie ${key.trim()}`, textOf(written), written, true)}`;
  if (/^cookie$/i.test(name)) return value.replace(/([^;=]*)=([^;]*)/g, cookie);
  if (/^set-cookie$/i.test(name)) return value.replace(/^([^;=]*)=([^;]*)/, cookie);
  if (
    !CREDENTIAL_HEADER.test(name) ||
    CURSOR.test(name) ||
    /^access-control-/i.test(name) ||
    /^(?:true|false|)$/.test(value)
  )
    return visitText(value, visit);
  const [, scheme = '', token] = (/authorization$/i.test(name) && /^([\w-]{1,20} +)(.+)$/.exec(value)) || [
    '',
    '',
    value,
  ];
  return scheme + visit(name, textOf(token), token);
}

/** The secrets inside a credential, which may turn up on their own. */
export function partsOfCredential(value: string): string[] {
  const basic = /^[\w+/]{4,}=*$/.test(value)
    ? /^([ -9;-~]*):([^\p{Cc}\ufffd]*)$/u.exec(Buffer.from(value, 'base64').toString())
    : undefined;
  // With no password, the user name is the key.
  if (basic) return [basic[2] || basic[1]!];
  const inner = Array.from(
    value.matchAll(/(?:Credential|Signature|oauth_\w*(?:token|signature|key))="?([^/,\s"]+)/g),
    (found) => found[1]!,
  );
  return [...inner, percentDecode(value.replace(/^"(.*)"$/, '$1'))];
}

/** Fields as a query, a form, JSON, XML or a multipart body has them, at any depth and inside any other text. */
export function visitText(text: string, visit: Visit): string {
  const isGrant = /(?:^|&)grant_type=|"grant_type"/.test(text);
  const isSecret = (name: string): boolean => isSecretField(name) || (isGrant && name === 'code');
  const tagged = (found: string, start: string, name: string, written: string): string =>
    isSecret(name) && written.trim() !== '' ? start + visit(name, textOf(written), written) : found;
  return visitJSON(visitPairs(text, isSecret, visit), isSecret, visit)
    .replace(/(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?(?<!\/)>)([^<]+)(?=<\/\2>)/g, tagged)
    .replace(/(; name="([^"\r\n]{1,200})"\r\n(?:[^\r\n]+\r\n){0,5}\r\n)([^]{1,9000}?)(?=\r\n--)/g, tagged);
}

function visitPairs(text: string, isSecret: (name: string) => boolean, visit: Visit): string {
  const isForm = /^[^\s=&?"<{]+=[^\s]*$/.test(text.trimEnd());
  const pair = isForm
    ? /(^|&)([^=&]{1,200})=([^&\r\n]+)/g
    : /(&amp;|[?&#]|\\u0026)([\w.%[\]-]{1,200})=([^&#\s"<>\\]+)/g;
  return text.replace(pair, (found, before: string, key: string, written: string) => {
    const [name, value] = [key, written].map((it) => percentDecode(it.replaceAll('+', ' '))) as [
      string,
      string,
    ];
    // Google's APIs take their key under this bare name, which elsewhere is as often an object's.
    if (isSecret(name) || (name === 'key' && /^[\w-]{20,}$/.test(value)))
      return `${before}${key}=${visit(name, value, written)}`;
    // A value may be JSON, or a URL with a query of its own.
    const inner = /%(?:22|3D)/i.test(written) ? toByteText(value) : '';
    const visited = inner && visitText(inner, visit);
    return visited === inner ? found : `${before}${key}=${visited.replace(/[^\w.:{}-]/g, escapeByte)}`;
  });
}

function visitJSON(text: string, isSecret: (name: string) => boolean, visit: Visit): string {
  let result = '';
  let done = 0;
  // JSON inside a JSON string has a backslash before each quote.
  for (const { 0: found, 1: quote, 2: name, index } of text.matchAll(/(\\?")([\w.$[\]-]{1,200})\1\s*:\s*/g)) {
    if (index < done || !isSecret(name!)) continue;
    const content =
      quote === '"' ? String.raw`(?:[^"\\]|\\.){0,99999}` : String.raw`(?:[^"\\]|\\\\\\?.|\\[^"\\]){0,99999}`;
    const scalar = String.raw`\\?"(${content})\\?"|-?\d[\d.]*`;
    const start = index + found.length;
    const values = new RegExp(String.raw`${scalar}|\[\s*(?:(?:${scalar})\s*,?\s*)+\]`, 'y');
    values.lastIndex = start;
    const [written = ''] = values.exec(text) ?? [];
    const visited = written.replace(new RegExp(scalar, 'g'), (whole, inside: string | undefined) => {
      const value = inside ?? whole;
      const replaced = value && visit(name!, unescapeJSON(textOf(value), quote!.length), value);
      return replaced === value ? whole : quote! + replaced + quote!;
    });
    result += text.slice(done, start) + visited;
    done = start + written.length;
  }
  return result + text.slice(done);
}

function unescapeJSON(text: string, levels: number): string {
  const parsed = levels > 0 ? parseJSON(`"${text}"`) : undefined;
  return parsed && parsed.cause === undefined ? unescapeJSON(parsed.value.root as string, levels - 1) : text;
}
