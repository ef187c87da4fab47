import { matchPath, type PathPattern } from '../matching/path-pattern.js';
import { clip } from '../platform/clip.js';
import { canonicalPath, unescapeBytes } from '../request/percent-encoding.js';
import type { RequestRecord } from '../request/request-record.js';

const CASE = 'letter case differs';

/** The usual slip that keeps a path from matching, if it is one of them. */
export function pathSlip(pattern: PathPattern, request: RequestRecord): string | undefined {
  const { path } = request;
  const fits = (other: string): boolean =>
    other !== path && matchPath(pattern, { path: other, canonicalPath: canonicalPath(other) }) !== undefined;

  if (path.endsWith('/') && fits(path.slice(0, -1))) return 'the request has a trailing slash';
  if (fits(`${path}/`)) return 'the request has no trailing slash';
  if (path.includes('//') && fits(path.replace(/\/+/g, '/'))) return 'the request has a doubled slash';
  if (path.includes('%')) {
    if (fits(path.replace(/%2f/gi, '/'))) return 'the request has a slash encoded as %2F';
    if (fits(path.replace(/%3f.*/i, ''))) return 'the request has its ? encoded as %3F';
    if (path.includes('%25') && fits(unescapeBytes(path))) return 'the request is percent-encoded twice';
  }
  if (pattern.type === 'regexp') {
    if (fits(request.requestURI)) return 'a RegExp is tested without the query; use withQueryParam';
    return new RegExp(pattern.regexp.source, `${pattern.regexp.flags.replace('i', '')}i`).test(path)
      ? CASE
      : undefined;
  }

  const wanted = pathAimedAt(pattern, request);
  const sent = request.canonicalPath;
  if (wanted === sent) return undefined;
  if (wanted.toLowerCase() === sent.toLowerCase()) return CASE;
  if (wanted.includes('//') && wanted.replace(/\/+/g, '/') === sent)
    return 'the expected path has a doubled slash';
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
