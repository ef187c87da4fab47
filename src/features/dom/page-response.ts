import { standInFor } from './stand-in.js';
import { plainBody, setDefaultType } from './values/body.js';
import { pageError } from './values/error.js';
import { pageReaders } from './values/readers.js';
import { absoluteURL, overrideMembers } from './window.js';

/** What `fetch` sets on a single response, and a copy has too. */
const OF_FETCH = ['url', 'type', 'redirected'] as const;

/** A `Response` that takes any of the page's values as its body, and gives back the page's own. */
export function pageResponseClass(Base: typeof Response): typeof Response {
  class PageResponse extends Base {
    constructor(given?: unknown, init?: ResponseInit) {
      const body = given === undefined || given === null ? undefined : plainBody(given);
      try {
        super(body?.open(), init);
      } catch (error) {
        throw pageError(error);
      }
      setDefaultType(this, body);
      // happy-dom drops these, as a browser does. But it is a responder that makes a response with a cookie.
      if (init?.headers && !this.headers.has('set-cookie'))
        for (const cookie of new Headers(init.headers).getSetCookie?.() ?? [])
          this.headers.append('set-cookie', cookie);
    }
  }

  overrideMembers(PageResponse.prototype, {
    ...pageReaders(Base.prototype),
    clone(this: Response): Response {
      if (this.bodyUsed || this.body?.locked)
        throw new TypeError('The body of this Response was read already.');
      const copy = adopted(Base.prototype.clone.call(this), PageResponse);
      const differing = OF_FETCH.filter((name) => copy[name] !== this[name]);
      return overrideMembers(copy, Object.fromEntries(differing.map((name) => [name, this[name]])));
    },
  });
  overrideMembers(PageResponse, {
    redirect: (url: string | URL, status: 302 = 302) => Base.redirect(absoluteURL(String(url)), status),
    json: (...args: Parameters<typeof Response.json>) => adopted(Base.json(...args), PageResponse),
  });
  return standInFor(Base, 'Response', PageResponse);
}

/** Makes a response of the base class one of the page's class. */
export function adopted(response: Response, PageResponse: typeof Response): Response {
  return Object.setPrototypeOf(response, PageResponse.prototype) as Response;
}
