import { builtin } from '../../../platform/load.js';
import type { RunningTest } from '../../../core/verification/runner-keys.js';

/** No file system changes such a name or takes it for another, and ` - ` can part several of them. */
const PLAIN = /^[a-z\d]+(?:[ _-][a-z\d]+)*$/;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com\d|lpt\d)$/;
const MAX_LENGTH = 80;

/** The file of a test that names none. A name that had to be changed, or that another test has, gets a hash. */
export function pathForTest(test: RunningTest | undefined): string {
  if (!test) {
    throw new Error(
      "useRecording needs a file here. It chooses one only inside a test, on a server from 'webmocks/vitest', " +
        "'webmocks/jest' or 'webmocks/playwright'.",
    );
  }
  const { file, names, namesakesBefore } = test.identify();
  const { join, dirname, basename } = builtin('node:path');
  const whole = names.join(' - ');
  const isPlain =
    names.every((name) => PLAIN.test(name)) && whole.length <= MAX_LENGTH && !RESERVED_ON_WINDOWS.test(whole);
  const name =
    isPlain && namesakesBefore === 0 ? whole : `${readable(whole)}+${hashOf([names, namesakesBefore])}`;
  return join(dirname(file), '__recordings__', basename(file), `${name}.har`);
}

function readable(text: string): string {
  const unaccented = text.normalize('NFD').replace(/\p{M}/gu, '');
  return unaccented
    .replace(/[^\w-]+/g, ' ')
    .slice(0, MAX_LENGTH)
    .trim();
}

function hashOf(value: unknown): string {
  return builtin('node:crypto').createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 10);
}
