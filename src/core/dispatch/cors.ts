import { isPreflight } from '../../http/request/preflight.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { Head } from '../../http/response/response-writer.js';

/** Allows exactly what a preflight asks for. */
export function preflightHead(request: RequestRecord): Head {
  const echo = (from: string, to: string): string[] =>
    request.headerValues(from).flatMap((value) => [to, value]);
  const headers = [
    ...echo('origin', 'Access-Control-Allow-Origin'),
    ...echo('access-control-request-method', 'Access-Control-Allow-Methods'),
    ...echo('access-control-request-headers', 'Access-Control-Allow-Headers'),
    ...['Access-Control-Allow-Credentials', 'true'],
    // A browser that cached the answer would make one test's history depend on another's.
    ...['Access-Control-Max-Age', '0'],
    ...['Vary', 'Origin'],
  ];
  return { status: 204, reason: undefined, headers };
}

/** Lets the requesting origin read a response and all its headers. What a stub has set itself stands. */
export function withCORS(head: Head, request: RequestRecord): Head {
  const [origin] = request.headerValues('origin');
  if (origin === undefined || (request.stub && isPreflight(request))) return head;
  const names = new Set(head.headers.filter((_, i) => i % 2 === 0).map((name) => name.toLowerCase()));
  if (isPreflight(request) && names.has('access-control-allow-origin')) return head;
  const added = [
    ['Access-Control-Allow-Origin', origin],
    ['Access-Control-Allow-Credentials', 'true'],
    ['Access-Control-Expose-Headers', [...names, 'date'].join(', ')],
  ].filter(([name]) => !names.has(name!.toLowerCase()));
  return { ...head, headers: [...added.flat(), 'Vary', 'Origin', ...head.headers] };
}
