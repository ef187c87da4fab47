import { setOwn } from '../../../platform/kinds.js';
import { canonicalText, percentDecode, toByteText } from '../../../http/request/percent-encoding.js';
import type { Params } from '../../../http/request/request-record.js';
import { type Fields, parseURLEncoded } from '../../../http/request/url-encoded.js';

const VARIABLE = /\{([^{}]+)\}/g;

/** A key of `paths`, such as `/compare/{base}...{head}` or `/files/{id}?action=move`. */
export class PathTemplate {
  readonly path: string;
  /** What follows a `?` or `#`. Documents tell operations on one path apart by it. */
  readonly marks: Fields;
  readonly marksAreQuery: boolean;
  /** Each segment's texts and variables in turn, starting and ending with a text. */
  readonly #segments: string[][];

  constructor(key: string) {
    const [, path = '', sign, rest = ''] = /^(.*?)(?:\{[?&].*|([?#])(.*))?$/s.exec(key)!;
    this.path = path.startsWith('/') ? path : `/${path}`;
    this.marks = parseURLEncoded(toByteText(rest)).filter(([, value]) => !value.includes('{'));
    this.marksAreQuery = sign === '?';
    this.#segments = this.path
      .split('/')
      .map((segment) =>
        segment.split(VARIABLE).map((part, i) => (i % 2 === 0 ? canonicalText(part) : plainName(part))),
      );
  }

  get names(): string[] {
    return this.#segments.flatMap((parts) => parts.filter((_, i) => i % 2 === 1));
  }

  /** Sorts a path before those that are less concrete, from the left. */
  get rank(): string {
    return this.#segments.map(rankOfSegment).join('');
  }

  /** The path with these values in place of their variables. */
  fill(values: Params): string {
    return this.path.replace(VARIABLE, (whole, name: string) =>
      Object.hasOwn(values, plainName(name)) ? values[plainName(name)]! : whole,
    );
  }

  /** The variables' values, if the segments fit. A variable for which `spans` holds may take several. */
  match(sent: readonly string[], spans: (name: string) => boolean): Params | undefined {
    const segments = this.#segments;
    // The last may also take none, as for the root of a tree of files.
    const [before, last, after] = segments.at(-1)!;
    const isShort = sent.length === segments.length - (sent.at(-1) === '' ? 0 : 1);
    if (isShort && before === '' && after === '' && segments.at(-1)!.length === 3) {
      const params = this.match([...sent.slice(0, segments.length - 1), '-'], spans);
      if (params && spans(last!)) return { ...params, [last!]: '' };
    }
    const surplus = sent.length - segments.length;
    if (surplus < 0) return undefined;
    const wide =
      surplus === 0
        ? Infinity
        : segments.findLastIndex((it) => it.some((name, i) => i % 2 === 1 && spans(name)));
    if (wide < 0) return undefined;
    const params: Record<string, string> = {};
    const fits = segments.every((parts, i) =>
      matchSegment(
        parts,
        i === wide ? sent.slice(i, i + surplus + 1).join('/') : sent[i > wide ? i + surplus : i]!,
        params,
      ),
    );
    return fits ? params : undefined;
  }
}

/** Plain text is 0, text with variables 1, and variables alone 2. */
function rankOfSegment(parts: readonly string[]): number {
  if (parts.length === 1) return 0;
  return parts.some((part, i) => i % 2 === 0 && part !== '') ? 1 : 2;
}

/** AWS writes `{proxy+}` and Google `{+name}` for a variable that spans segments. */
function plainName(variable: string): string {
  return variable.replace(/^\+|[+*]$/, '');
}

/** Matches a segment in linear time, and from the right, so that `{name}.{format}` leaves the dots of `a.b.json` to the name. */
function matchSegment(parts: readonly string[], text: string, params: Record<string, string>): boolean {
  if (parts.length === 1) return parts[0] === text;
  if (!text.startsWith(parts[0]!) || !text.endsWith(parts.at(-1)!)) return false;
  let end = text.length - parts.at(-1)!.length;
  for (let i = parts.length - 2; i > 0; i -= 2) {
    const before = parts[i - 1]!;
    const at = i === 1 ? 0 : text.lastIndexOf(before, end - before.length - 1);
    if (at < 0 || at + before.length >= end) return false;
    setOwn(params, parts[i]!, percentDecode(text.slice(at + before.length, end)));
    end = at;
  }
  return true;
}
