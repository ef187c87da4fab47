import type { Keywords } from '../checking/keywords.js';
import { textFor } from '../reading/regexp.js';

const MAX_LENGTH = 100_000;
const VARIANTS = 200;

const two = (n: number): string => String(n).padStart(2, '0');
const day = (n: number): string => `2020-${two((Math.floor(n / 28) % 12) + 1)}-${two((n % 28) + 1)}`;

/** The nth sample of a format. A host is under `.test`, which never resolves, in case a client follows it. */
const FORMATS = new Map<string | undefined, (n: number) => string>(
  Object.entries({
    date: day,
    'date-time': (n) => `${day(n)}T00:00:00Z`,
    time: (n) => `00:00:${two(n % 60)}Z`,
    duration: (n) => `P${n + 1}D`,
    email: (n) => `user${n + 1}@example.test`,
    hostname: (n) => `host${n + 1}.example.test`,
    ipv4: (n) => `192.0.2.${n + 1}`,
    ipv6: (n) => `2001:db8::${n + 1}`,
    uuid: (n) => `00000000-0000-4000-8000-${String(n + 1).padStart(12, '0')}`,
    uri: (n) => `https://example.test/${n + 1}`,
    url: (n) => `https://example.test/${n + 1}`,
    iri: (n) => `https://example.test/${n + 1}`,
    'idn-email': (n) => `user${n + 1}@example.test`,
    'uri-reference': (n) => `https://example.test/${n + 1}`,
    'uri-template': (n) => `https://example.test/${n + 1}`,
    'json-pointer': (n) => `/${n}`,
    'relative-json-pointer': String,
    byte: (n) => Buffer.from(`sample${n || ''}`).toString('base64'),
    int32: (n) => String(n + 1),
    int64: (n) => String(n + 1),
    uint64: (n) => String(n + 1),
    decimal: (n) => String(n + 1),
  } satisfies Record<string, (n: number) => string>),
);

export function greatest(all: readonly Keywords[], key: keyof Keywords, otherwise = -Infinity): number {
  return Math.max(otherwise, ...all.flatMap((it) => (it[key] as number | undefined) ?? []));
}

export function least(all: readonly Keywords[], key: keyof Keywords): number {
  return Math.min(...all.flatMap((it) => (it[key] as number | undefined) ?? []));
}

/** Texts that are likely to meet all these keywords. */
export function* texts(all: readonly Keywords[], ownFormats: readonly string[] = []): Generator<string> {
  const min = Math.min(greatest(all, 'minLength', 0), MAX_LENGTH);
  const max = least(all, 'maxLength');
  const patterns = [...all.flatMap(({ pattern }) => pattern ?? []), ...ownFormats];
  const format = all.map((it) => FORMATS.get(it.format)).find(Boolean);
  for (let n = 0; n < VARIANTS; n++) {
    if (format) yield format(n);
    for (const pattern of n < 12 ? patterns : []) {
      for (const repeats of new Set([1, 0, 2, 4, 8, min, min - 1, min - 2, min - 4, min >> 1]))
        yield textFor(pattern, repeats, n);
      yield textFor(pattern, 0, n).padEnd(min, 'a');
    }
    const suffix = n === 0 ? '' : n.toString(36);
    yield `${'string'.padEnd(min, 'x').slice(0, Math.max(0, max - suffix.length))}${suffix}`;
  }
}

/** Numbers that are likely to meet all these keywords, from 1 outward. */
export function* numbers(all: readonly Keywords[], integer: boolean): Generator<number> {
  const low = Math.max(greatest(all, 'minimum'), greatest(all, 'exclusiveMinimum'));
  const high = Math.min(least(all, 'maximum'), least(all, 'exclusiveMaximum'));
  const step = greatest(all, 'multipleOf', 0) || 1;
  const start = Math.round(Math.min(Math.max(1, low), high) / step);
  for (let n = 0; n < VARIANTS; n++) {
    for (const times of n === 0 ? [start] : [start + n, start - n]) {
      const value = Number((times * step).toPrecision(15));
      if (value >= low && value <= high) yield value;
    }
    if (!integer && n > 0) yield high - low < Infinity ? low + (high - low) / (n + 1) : start + n - 0.5;
  }
}
