import { wrongArgument } from '../../../platform/arguments.js';
import { plainPath } from './plain-path.js';
import { queryPath } from './query-path.js';
import type { Selector } from './selector.js';

const WHOLE_BODY =
  "To match the request's whole body use withJSONBody or withJSONIncluding; to answer with JSON, call toRespond() first.";

export function parseJSONPath(path: unknown, hasValue: boolean): Selector {
  if (typeof path !== 'string' || isJSONText(path, hasValue)) {
    throw wrongArgument('withJSON: the first argument', "a path, such as 'items[0].id'", path, WHOLE_BODY);
  }
  return /^\$(?:$|[.[\s])/.test(path) ? queryPath(path) : plainPath(path);
}

function isJSONText(path: string, hasValue: boolean): boolean {
  if (/^\s*[{"]/.test(path)) return true;
  // `[0]` and `["a.b"]` are both JSON and paths. A value after the second shows which was meant.
  if (!/^\s*\[/.test(path) || /^\[\d+\]$/.test(path) || (hasValue && /^\["[^"]*"\]$/.test(path)))
    return false;
  try {
    JSON.parse(path);
    return true;
  } catch {
    return false;
  }
}
