import { parseURL } from './parse-url.js';

// Reports name these variables and never quote them, since a proxy's URL may hold a password.

/** The variable by which a client that heeds them, as axios does, would send a request for this URL to a proxy. */
export function variableDiverting(url: URL): string | undefined {
  const names = [`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy'];
  return isExempt(url) ? undefined : spellingsSet(names)[0];
}

/** The variable that names this `host:port` as a proxy. */
export function variableNaming(address: string): string | undefined {
  return spellingsSet(['http_proxy', 'https_proxy', 'all_proxy']).find((name) => {
    const value = process.env[name] ?? '';
    const proxy = parseURL(value.includes('://') ? value : `http://${value}`);
    return proxy !== undefined && addressOf(proxy) === address;
  });
}

function isExempt(url: URL): boolean {
  const entries = spellingsSet(['no_proxy']).flatMap((name) => process.env[name]?.split(/[\s,]+/) ?? []);
  return entries.some((entry) => ['*', url.hostname, addressOf(url)].includes(entry));
}

function spellingsSet(names: string[]): string[] {
  return names.flatMap((name) => [name, name.toUpperCase()]).filter((name) => process.env[name]);
}

function addressOf({ hostname, port, protocol }: URL): string {
  return `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
}
