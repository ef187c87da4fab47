import type { ClientRequest } from 'node:http';
import { builtin } from '../../platform/load.js';
import { patchMethod, undoPatches } from '../../platform/patches.js';
import type { Undo } from '../../platform/undo.js';

/**
 * When a redirect turns a POST into a GET, the `XMLHttpRequest` of jsdom 26 and earlier drops the body but keeps its
 * length. The server would wait for that body for ever, so such a request loses the headers that announce it.
 */
export function mendRedirectedXHR(): Undo {
  const owner = {};
  patchMethod<(this: ClientRequest, ...args: unknown[]) => unknown>(
    builtin('node:http').ClientRequest.prototype,
    'end',
    (original, request, args) => {
      const hasNoBody = request.method === 'GET' && !request.headersSent && args[0] === undefined;
      if (hasNoBody && request.hasHeader('content-length')) {
        request.removeHeader('content-length');
        request.removeHeader('content-type');
      }
      return original.apply(request, args);
    },
    owner,
  );
  return () => undoPatches(owner);
}
