import { matchPath, type PathPattern } from '../matching/path-pattern.js';
import { clip } from '../../platform/clip.js';
import { canonicalPath, unescapeBytes } from '../../http/request/percent-encoding.js';
import type { RequestRecord } from '../../http/request/request-record.js';

const CASE = 'letter case differs';

/** What clients get wrong, each with the path that they would have sent otherwise. */
const REQUEST_SLIPS: { text: string; mend: (path: string) => string }[] = [
  { text: 'the request has a trailing slash', mend: (path) => path.replace(/\/$/, '') },
  { text: 'the request has no trailing slash', mend: (path) => `${path}/` },
  { text: 'the request has a doubled slash', mend: (path) => path.replace(/\/+/g, '/') },
  { text: 'the request has a slash encoded as %2F', mend: (path) => path.replace(/%2f/gi, '/') },
  { text: 'the request has its ? encoded as %3F', mend: (path) => path.replace(/%3f.*/i, '') },
  {
    text: 'the request is percent-encoded twice',
    mend: (path) => (path.includes('%25') ? unescapeBytes(path) : path),
  },
];

/** The usual slip that keeps a path from matching, if it is one of them. */
export function pathSlip(pattern: PathPattern, request: RequestRecord): string | undefined {
  const { path } = request;
  const fits = (other: string): boolean =>
    other !== path && matchPath(pattern, { path: other, canonicalPath: canonicalPath(other) }) !== undefined;
  const inRequest = REQUEST_SLIPS.find(({ mend }) => fits(mend(path)));
  if (inRequest) return inRequest.text;
  const { foreign } = pattern;
  if (foreign && matchPath(foreign.path, request)) return foreign.cause;
  if (pattern.type !== 'regexp') return patternSlip(pattern, request);
  if (fits(request.requestURI)) return 'a RegExp is tested without the query; use withQueryParam';
  const anyCase = new RegExp(pattern.regexp.source, `${pattern.regexp.flags.replace('i', '')}i`);
  return anyCase.test(path) ? CASE : undefined;
}

function patternSlip(pattern: PathPattern, request: RequestRecord): string | undefined {
  const wanted = pathAimedAt(pattern, request);
  const sent = request.canonicalPath;
  if (wanted === sent) return undefined;
  if (wanted.toLowerCase() === sent.toLowerCase()) return CASE;
  if (wanted.replace(/\/+/g, '/') === sent) return 'the expected path has a doubled slash';
  if (wanted.replaceAll('%2F', '/') === sent) return 'the request does not encode a slash as %2F';
  return prefixSlip(pattern, sent.split('/'));
}

/** A base URL with too much path, or too little. */
function prefixSlip(pattern: PathPattern, sent: string[]): string | undefined {
  if (pattern.type !== 'literal' && pattern.type !== 'template') return undefined;
  const wanted = pattern.type === 'literal' ? pattern.canonical.split('/') : pattern.segments;
  const shared = Math.min(wanted.length, sent.length) - 1;
  if (wanted.length === sent.length || shared < 1) return undefined;
  const wantedEnd = wanted.slice(-shared);
  const sentEnd = sent.slice(-shared);
  if (wantedEnd[0] !== sentEnd[0] || sentEnd[0] === '') return undefined;
  if (wantedEnd.some((segment, i) => typeof segment === 'string' && segment !== sentEnd[i])) return undefined;
  const tooLong = sent.length > wanted.length;
  const prefix = (tooLong ? sent : pattern.source.split('/')).slice(0, -shared).join('/');
  return `the request ${tooLong ? 'has' : 'lacks'} the prefix ${clip(prefix, 60)}`;
}

/** The pattern as a plain path, with the request's own segments in place of its parameters. */
export function pathAimedAt(pattern: PathPattern, request: RequestRecord): string {
  if (pattern.type === 'literal') return pattern.canonical;
  if (pattern.type === 'any') return request.canonicalPath;
  if (pattern.type === 'regexp') return pattern.regexp.source.replace(/[\\^$]/g, '');
  const sent = request.canonicalPath.split('/');
  if (pattern.type === 'free') {
    const filled = pattern.source.split('/').map((it, i) => (/^\{[^{}]+\}$/.test(it) && sent[i]) || it);
    return filled.join('/').replace(/[{}]/g, '');
  }
  const segments = pattern.segments.map((segment, i) => {
    if (typeof segment === 'string') return segment;
    const text = sent[i] || '*';
    return text.toLowerCase().endsWith(segment.suffix.toLowerCase())
      ? text.slice(0, text.length - segment.suffix.length) + segment.suffix
      : text + segment.suffix;
  });
  if (pattern.type === 'open') segments.push(sent.slice(segments.length).join('/'));
  return segments.join('/');
}
