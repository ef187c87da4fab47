import type { KeyObject } from 'node:crypto';
import { builtin } from '../../platform/load.js';
import { nodeGlobal, oncePerThread } from '../../platform/node-global.js';
import { wallClock } from '../../platform/timers.js';
import * as der from './der.js';

/** In PEM. */
export interface KeyPair {
  readonly key: string;
  readonly cert: string;
}

/** Whom a certificate is for, or by. */
export interface Party {
  readonly name: Buffer;
  readonly keyId: Buffer;
  readonly publicKey: Buffer;
  readonly privateKey: KeyObject;
}

const DAY = 86_400_000;
const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';

/** A self-signed certificate for the loopback names. Its key never leaves memory. */
export function loopbackCertificate(): KeyPair {
  return oncePerThread('loopback-certificate', () => {
    const server = newParty('localhost');
    // No authority: trusting it vouches for these three names and nothing else.
    return serverCertificate(server, server, ['localhost', '127.0.0.1', '0:0:0:0:0:0:0:1']);
  });
}

export function newParty(commonName: string): Party {
  const { generateKeyPairSync, randomBytes } = builtin('node:crypto');
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keyId = randomBytes(16);
  const part = (id: string, value: string): Buffer =>
    der.set(der.sequence(der.objectId(id), der.text(value)));
  const name = der.sequence(
    part('2.5.4.3', commonName.slice(0, 64)),
    part('2.5.4.10', 'webmocks'),
    // Unique, since a trust store finds an issuer by name and may hold another process's certificate too.
    part('2.5.4.11', keyId.toString('hex')),
  );
  return { name, keyId, publicKey: publicKey.export({ type: 'spki', format: 'der' }), privateKey };
}

export function authorityCertificate(authority: Party): string {
  return sign(authority, authority, [
    extension('2.5.29.19', der.sequence(der.TRUE), true), // It is an authority,
    extension('2.5.29.15', der.bits(Buffer.from([0x06]), 1), true), // and signs certificates.
  ]);
}

/** `hosts` are names and addresses; those of IPv6 have no brackets. */
export function serverCertificate(server: Party, issuer: Party, hosts: readonly string[]): KeyPair {
  const cert = sign(server, issuer, [
    extension('2.5.29.19', der.sequence(), true), // It is no authority,
    extension('2.5.29.37', der.sequence(der.objectId('1.3.6.1.5.5.7.3.1'))), // and identifies a server
    extension('2.5.29.17', der.sequence(...hosts.map(alternativeName))), // by these names.
  ]);
  return { key: server.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string, cert };
}

function sign(subject: Party, issuer: Party, extensions: Buffer[]): string {
  const crypto = builtin('node:crypto');
  const algorithm = der.sequence(der.objectId(ECDSA_WITH_SHA256));
  const fromNow = (days: number): Buffer => der.time(new nodeGlobal.Date(wallClock() + days * DAY));
  const content = der.sequence(
    der.tagged(0xa0, der.integer(Buffer.from([2]))),
    der.integer(Buffer.concat([Buffer.from([1]), crypto.randomBytes(15)])),
    algorithm,
    issuer.name,
    // Apple's systems refuse a certificate that is valid for longer than 825 days.
    der.sequence(fromNow(-30), fromNow(365)),
    subject.name,
    subject.publicKey,
    der.tagged(
      0xa3,
      der.sequence(
        ...extensions,
        // Python's strict check wants the identifiers of both keys.
        extension('2.5.29.14', der.octets(subject.keyId)),
        extension('2.5.29.35', der.sequence(der.tagged(0x80, issuer.keyId))),
      ),
    ),
  );
  const signed = der.sequence(
    content,
    algorithm,
    der.bits(crypto.sign('sha256', content, issuer.privateKey)),
  );
  const lines = signed.toString('base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`;
}

function extension(id: string, value: Buffer, critical = false): Buffer {
  return der.sequence(der.objectId(id), ...(critical ? [der.TRUE] : []), der.octets(value));
}

function alternativeName(host: string): Buffer {
  if (/^\d+(?:\.\d+){3}$/.test(host)) return der.tagged(0x87, Buffer.from(host.split('.').map(Number)));
  if (!host.includes(':')) return der.tagged(0x82, Buffer.from(host));
  const [head = '', tail = ''] = host
    .split('::')
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')));
  return der.tagged(0x87, Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex'));
}
