import { overrideMembers, pageURL, valueUnderSymbol } from './window.js';

/** The cookies of the emulated browser. */
export interface CookieJar {
  /** The value of `Cookie` for a request to this URL. */
  cookiesFor(url: string): string;
  store(setCookie: string, url: string): void;
}

interface ToughCookieJar {
  getCookies(url: unknown, ...rest: unknown[]): unknown;
  getCookieStringSync(url: string): string;
  setCookieSync(cookie: string, url: string, options: { ignoreError: true }): unknown;
}

interface Window {
  jsdom?: { cookieJar?: ToughCookieJar };
  document?: { cookie: string };
}

const PLAIN_LOOPBACK = /^http(?=:\/\/(?:(?:[^/:]+\.)?localhost|127(?:\.\d+){3}|\[::1\])(?:[:/]|$))/;

/** jsdom's own jar, which its XMLHttpRequest uses too. Where that is out of reach, `document.cookie`. */
export function documentCookies(): CookieJar {
  const jar = jarOfJSDOM();
  if (jar) {
    return {
      cookiesFor: (url) => jar.getCookieStringSync(url),
      store: (setCookie, url) => void jar.setCookieSync(setCookie, url, { ignoreError: true }),
    };
  }
  const { document = { cookie: '' } } = globalThis as Window;
  const isOfPage = (url: string): boolean =>
    'document' in globalThis && url.startsWith(`${pageURL()?.origin}/`);
  return {
    cookiesFor: (url) => (isOfPage(url) ? document.cookie : ''),
    store(setCookie, url) {
      if (isOfPage(url)) document.cookie = setCookie.replace(/;\s*httponly/i, '');
    },
  };
}

/** A browser sends a `Secure` cookie to `http://localhost`. The jar of an older jsdom has to be asked for `https`. */
export function trustLoopbackWithSecureCookies(): void {
  const jar = jarOfJSDOM();
  if (!jar || Object.hasOwn(jar, 'getCookies')) return;
  const getCookies = jar.getCookies.bind(jar);
  overrideMembers(jar, {
    getCookies: (url: unknown, ...rest: unknown[]) =>
      getCookies(typeof url === 'string' ? url.replace(PLAIN_LOOPBACK, 'https') : url, ...rest),
  });
}

/** Jest does not hand out the JSDOM object, but the document's implementation has its jar. */
function jarOfJSDOM(): ToughCookieJar | undefined {
  const { jsdom, document = {} } = globalThis as Window;
  const implementation = valueUnderSymbol(document, 'impl') as { _cookieJar?: ToughCookieJar } | undefined;
  return jsdom?.cookieJar ?? implementation?._cookieJar;
}
