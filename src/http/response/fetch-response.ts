// A responder may return a `Response` of Node's, of happy-dom's or of a polyfill's. They differ in how they are read.

/** A comma that begins another cookie, as that in a date does not. */
const BETWEEN_COOKIES = /,\s*(?=[^\s;,=]+=)/;

/** The header lines of a response, with a line for each cookie. */
export function headerLinesOf(response: Response): [name: string, value: string][] {
  const others = [...response.headers].filter(([name]) => name.toLowerCase() !== 'set-cookie');
  return [...others, ...cookiesOf(response).map((cookie): [string, string] => ['set-cookie', cookie])];
}

/** The body of a response in pieces, if it has one. That of whatwg-fetch has no stream. */
export function piecesOf(response: Response): (() => AsyncIterable<Uint8Array> | null) | undefined {
  if (response.body !== undefined) return response.body ? () => response.body : undefined;
  if ([204, 205, 304].includes(response.status)) return undefined;
  return async function* () {
    yield Buffer.from(await response.arrayBuffer());
  };
}

function cookiesOf(response: Response): string[] {
  const { headers } = response;
  if (headers.has('set-cookie'))
    return headers.getSetCookie?.() ?? headers.get('set-cookie')?.split(BETWEEN_COOKIES) ?? [];
  // happy-dom's class drops the header, so msw's keeps a copy: a list in msw 3, and one line in msw 2.
  const key = Object.getOwnPropertySymbols(response).find(({ description }) => description === 'kSetCookie');
  const kept = (key ? Reflect.get(response, key) : []) as string | string[];
  return typeof kept === 'string' ? kept.split(BETWEEN_COOKIES) : kept;
}
