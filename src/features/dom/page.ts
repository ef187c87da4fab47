import type { Origins } from '../../core/matching/declare-pattern.js';
import type { Undo } from '../../platform/undo.js';
import { equipPage } from './equipment.js';
import { tellNodeOfPage } from './provenance.js';
import { mendRedirectedXHR } from './redirected-xhr.js';
import { pageURL } from './window.js';

/** The origin of the emulated page. Throws if there is none. */
export function pageOrigin(): string {
  const { location } = globalThis as { location?: { href: string } };
  if (location === undefined) {
    throw new Error(
      "The option dom needs a DOM, but there is no `location` here. Set the test's environment to jsdom or happy-dom.",
    );
  }
  const origin = pageURL()?.origin;
  if (origin !== undefined) return origin;
  throw new Error(
    `The option dom needs a page with an http or https URL, but \`location\` is ${location.href}. ` +
      "Give the environment a url, such as 'http://localhost:3000'.",
  );
}

/** Has the page's origin intercepted, if it has one, and `fetch` behave as in a browser until the result is called. */
export function actAsPageServer(origins: Pick<Origins, 'isOwn'>, intercept: (origin: string) => void): Undo {
  const origin = pageURL()?.origin;
  if (origin !== undefined && !origins.isOwn(origin)) intercept(origin);
  const undos = [equipPage(), tellNodeOfPage(), mendRedirectedXHR()];
  return () => undos.splice(0).forEach((undo) => undo());
}
