import { builtin } from '../../platform/load.js';
import { fetchFailed } from './values/error.js';

const STRONGEST_FIRST = ['sha512', 'sha384', 'sha256'];

/** Rejects unless the body has a digest that `integrity` lists. By Subresource Integrity, only the strongest kind counts. */
export async function checkIntegrity(response: Response, integrity: string): Promise<void> {
  const listed = [...integrity.matchAll(/(?:^|\s)(sha\d+)-([\w+/-]+)/g)];
  const algorithm = STRONGEST_FIRST.find((name) => listed.some(([, kind]) => kind === name));
  if (algorithm === undefined) return;
  const body = Buffer.from(await response.clone().arrayBuffer());
  const digest = builtin('node:crypto').createHash(algorithm).update(body).digest();
  if (!listed.some(([, kind, hash = '']) => kind === algorithm && digest.equals(Buffer.from(hash, 'base64'))))
    throw fetchFailed('integrity mismatch');
}
