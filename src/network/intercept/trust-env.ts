import { builtin } from '../../platform/load.js';
import { authority } from './authority.js';

/** Each tool has its own name for the file of trusted certificates. */
const VARIABLES = [
  'SSL_CERT_FILE',
  'CURL_CA_BUNDLE',
  'GIT_SSL_CAINFO',
  'REQUESTS_CA_BUNDLE',
  'AWS_CA_BUNDLE',
  'NODE_EXTRA_CA_CERTS',
];

/** Writes the authority's certificate into a folder, and gives the variables that have a child process trust it. */
export function trustEnv(folder: string): Record<string, string> {
  const file = builtin('node:path').join(folder, 'authority.pem');
  builtin('node:fs').writeFileSync(file, authority().cert);
  const env = Object.fromEntries(VARIABLES.map((name) => [name, file]));
  if (process.platform !== 'win32') return env;

  // The curl of Windows uses Schannel, which reads none of those variables, and wants a list of revoked certificates.
  const settings = `cacert = "${file.replace(/["\\]/g, '\\$&')}"\nssl-no-revoke\n`;
  // An older curl looks for the second name alone.
  for (const name of ['.curlrc', '_curlrc'])
    builtin('node:fs').writeFileSync(builtin('node:path').join(folder, name), settings);
  return { ...env, CURL_HOME: folder };
}
