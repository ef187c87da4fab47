import { nodeGlobal } from './node-global.js';

/** With Node's own class, because the one in an older jsdom has no `canParse`. */
export function parseURL(text: string): URL | undefined {
  return nodeGlobal.URL.canParse(text) ? new nodeGlobal.URL(text) : undefined;
}
