const TLS_HANDSHAKE = 0x16;

/** Whether the first bytes of a connection begin a TLS handshake. */
export function startsTLS(firstBytes: Buffer): boolean {
  return firstBytes[0] === TLS_HANDSHAKE;
}
