import * as x509 from '@peculiar/x509';
import { KeyObject, webcrypto } from 'node:crypto';

const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

/** A key and a certificate in PEM, made in memory: an authority, or with `issuer` one for 127.0.0.1. */
export async function makeCertificate(commonName, issuer?) {
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const certificate = await x509.X509CertificateGenerator.create(
    {
      subject: `CN=${commonName}`,
      issuer: `CN=${issuer?.commonName ?? commonName}`,
      notBefore: new Date(Date.now() - 60_000),
      signingAlgorithm: algorithm,
      publicKey: keys.publicKey,
      signingKey: (issuer?.keys ?? keys).privateKey,
      extensions: [
        issuer
          ? new x509.SubjectAlternativeNameExtension([{ type: 'ip', value: '127.0.0.1' }])
          : new x509.BasicConstraintsExtension(true),
      ],
    },
    webcrypto,
  );
  const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
  return { commonName, keys, key, cert: certificate.toString('pem') };
}
