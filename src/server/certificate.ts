import { builtin, load } from '../platform/load.js';
import { nodeGlobal } from '../platform/node-global.js';

export interface KeyPair {
  readonly key: string;
  readonly cert: string;
}

const MADE = Symbol.for('webmocks.certificate');

/** A self-signed certificate for the loopback names, made once a process. Its key never leaves memory. */
export function loopbackCertificate(): Promise<KeyPair> {
  return (nodeGlobal[MADE] ??= generate()) as Promise<KeyPair>;
}

async function generate(): Promise<KeyPair> {
  const x509 = load('@peculiar/x509');
  const { webcrypto, KeyObject, randomBytes } = builtin('node:crypto');
  const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const serialNumber = `01${randomBytes(15).toString('hex')}`;
  const certificate = await x509.X509CertificateGenerator.createSelfSigned(
    {
      serialNumber,
      // Unique, since a trust store finds an issuer by name and may hold another process's certificate too.
      name: `CN=localhost, O=webmocks, OU=${serialNumber}`,
      // Fixed, because the test runner may be faking the date.
      notBefore: new nodeGlobal.Date('2000-01-01T00:00:00Z'),
      notAfter: new nodeGlobal.Date('2099-12-31T00:00:00Z'),
      signingAlgorithm: algorithm,
      keys,
      extensions: [
        // No authority: trusting it vouches for these three names and nothing else.
        new x509.BasicConstraintsExtension(false, undefined, true),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
        new x509.SubjectAlternativeNameExtension([
          { type: 'dns', value: 'localhost' },
          { type: 'ip', value: '127.0.0.1' },
          { type: 'ip', value: '::1' },
        ]),
      ],
    },
    webcrypto,
  );
  const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }) as string;
  return { key, cert: `${certificate.toString('pem')}\n` };
}
