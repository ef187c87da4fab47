import { matchPath, type PathPattern } from '../matching/path-pattern.js';
import { canonicalPath, unescapeBytes } from '../request/percent-encoding.js';
import type { RequestRecord } from '../request/request-record.js';
import { clip } from './text.js';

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

  const [wanted, sent] = [pathAimedAt(pattern, request), request.canonicalPath];
  if (wanted === sent) return undefined;
  if (wanted.toLowerCase() === sent.toLowerCase()) return CASE;
  if (wanted.includes('//') && wanted.replace(/\/+/g, '/') === sent)
    return 'the expected path has a doubled slash';
  if (wanted.replaceAll('%2F', '/') === sent) return 'the request does not encode a slash as %2F';
  if (wanted.length > 1 && sent.endsWith(wanted))
    return `the request has the prefix ${clip(sent.slice(0, -wanted.length), 60)}`;
  if (sent.length > 1 && wanted.endsWith(sent))
    return `the request lacks the prefix ${clip(wanted.slice(0, -sent.length), 60)}`;
  return undefined;
}

const CASE = 'letter case differs';

/** The pattern as a plain path, with the request's own segments in place of its parameters. */
export function pathAimedAt(pattern: PathPattern, request: RequestRecord): string {
  if (pattern.type === 'literal') return pattern.canonical;
  if (pattern.type === 'any') return request.canonicalPath;
  if (pattern.type === 'regexp') return pattern.regexp.source.replace(/[\\^$]/g, '');
  const sent = request.canonicalPath.split('/');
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
