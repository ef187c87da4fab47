import { parseURL } from '../../platform/parse-url.js';
import { variableDiverting } from '../../platform/proxy-variables.js';

/** Names the variable of the user's shell that may have sent a request for the server to a proxy. */
export function proxyHint(baseURL: string | undefined): string[] {
  const url = parseURL(baseURL ?? '');
  const variable = url && variableDiverting(url);
  if (!variable) return [];
  return [
    `${variable} is set, so a client such as axios sends its requests for ${baseURL} to that proxy. Add ${url.hostname} to NO_PROXY.`,
  ];
}
