import type { Browser, BrowserContextOptions, PlaywrightWorkerArgs } from '@playwright/test';
import type { BrowserProxy } from '../network/apps/browser-proxy.js';

type Options = Pick<BrowserContextOptions, 'proxy' | 'ignoreHTTPSErrors'>;

export function refuseOtherProxy(given: Options['proxy'], proxy: BrowserProxy): void {
  if (given && given.server !== proxy.url)
    throw new Error("webmocks is the proxy of each test's browser, so the option proxy cannot be set too.");
}

/**
 * Gives the proxy to every context that is made in this worker. Playwright applies a test's options only while a test or a
 * hook runs, which leaves out an automatic worker fixture, and the teardown of any.
 */
export function proxyEveryContext(playwright: PlaywrightWorkerArgs['playwright'], proxy: BrowserProxy): void {
  const withProxy = (options: Options = {}): Options => {
    refuseOtherProxy(options.proxy, proxy);
    const outsideTest = proxy.visitor ? {} : { ignoreHTTPSErrors: true };
    return { ...outsideTest, ...options, proxy: { server: proxy.url } };
  };
  const proxyContextsOf = (browser: Browser): Browser => {
    const newContext = browser.newContext.bind(browser);
    browser.newContext = async (options) => newContext(withProxy(options));
    return browser;
  };

  const newRequestContext = playwright.request.newContext.bind(playwright.request);
  playwright.request.newContext = async (options) => newRequestContext(withProxy(options));
  for (const type of [playwright.chromium, playwright.firefox, playwright.webkit]) {
    for (const name of ['launch', 'connect', 'connectOverCDP'] as const) {
      const getBrowser = type[name].bind(type) as (...args: unknown[]) => Promise<Browser>;
      type[name] = async (...args: unknown[]) => proxyContextsOf(await getBrowser(...args));
    }
    const launchPersistent = type.launchPersistentContext.bind(type);
    type.launchPersistentContext = async (folder, options) => launchPersistent(folder, withProxy(options));
  }
}
