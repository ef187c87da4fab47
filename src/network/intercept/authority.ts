import type { TLSSocket } from 'node:tls';
import { waiveCertificateCheck } from '../../platform/node-internals.js';
import { oncePerThread } from '../../platform/node-global.js';
import {
  authorityCertificate,
  type KeyPair,
  newParty,
  type Party,
  serverCertificate,
} from '../server/certificate.js';

/** Signs for intercepted and proxied hosts. Its key never leaves memory. */
export function authority(): { party: Party; cert: string } {
  return oncePerThread('authority', () => {
    const party = newParty('webmocks authority');
    return { party, cert: authorityCertificate(party) };
  });
}

function issued(): Map<string, KeyPair> {
  return oncePerThread('issued', () => new Map<string, KeyPair>());
}

export function certificateFor(host: string): KeyPair {
  if (!issued().has(host)) issued().set(host, serverCertificate(newParty(host), authority().party, [host]));
  return issued().get(host)!;
}

/** Lets a client's handshake pass, whatever it trusts or pins, if the peer shows one of these certificates. */
export function trustOwnCertificates(socket: TLSSocket): void {
  socket.prependOnceListener('secure', () => {
    const shown = (socket.getPeerCertificate() as { raw?: Buffer } | null)?.raw?.toString('base64');
    const isShown = ({ cert }: KeyPair): boolean => cert.replace(/-----[^-]+-----|\s/g, '') === shown;
    if ([...issued().values()].some(isShown)) waiveCertificateCheck(socket);
  });
}
