/** The cookies of the emulated browser. */
export interface CookieJar {
  /** The value of `Cookie` for a request to this URL. */
  cookiesFor(url: string): string;
  store(setCookie: string, url: string): void;
}

interface ToughCookieJar {
  getCookieStringSync(url: string): string;
  setCookieSync(cookie: string, url: string, options: { ignoreError: true }): unknown;
}

type Page = {
  jsdom?: { cookieJar?: ToughCookieJar };
  document: { cookie: string };
  location: { origin: string };
};

/** jsdom's own jar, which its XMLHttpRequest uses too. Where that is out of reach, `document.cookie`. */
export function documentCookies(): CookieJar {
  const { jsdom, document, location } = globalThis as unknown as Page;
  const jar = jsdom?.cookieJar ?? jarInside(document);
  if (jar) {
    return {
      cookiesFor: (url) => jar.getCookieStringSync(url),
      store: (setCookie, url) => void jar.setCookieSync(setCookie, url, { ignoreError: true }),
    };
  }
  const isOfPage = (url: string): boolean => url.startsWith(`${location.origin}/`);
  return {
    cookiesFor: (url) => (isOfPage(url) ? document.cookie : ''),
    store(setCookie, url) {
      if (isOfPage(url)) document.cookie = setCookie.replace(/;\s*httponly/i, '');
    },
  };
}

/** Jest does not hand out the JSDOM object, but the document's implementation has its jar. */
function jarInside(document: object | undefined): ToughCookieJar | undefined {
  const key = Object.getOwnPropertySymbols(document ?? {}).find(({ description }) => description === 'impl');
  return key && (Reflect.get(document ?? {}, key) as { _cookieJar?: ToughCookieJar })._cookieJar;
}
