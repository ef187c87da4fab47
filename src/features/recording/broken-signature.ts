import { valuesInLines } from '../../http/request/headers-view.js';
import { percentDecode } from '../../http/request/percent-encoding.js';
import type { Observed } from './recorded-exchange.js';

/** As AWS's Signature Version 4 and its relatives say so, in `Authorization` or in a query. */
const SIGNS_HOST = /SignedHeaders=(?:[\w-]+;)*host\b/i;
const BLAMES_SIGNATURE = /SignatureDoesNotMatch|InvalidSignature/;

/** Throws if the real server refused requests because `upstream` changed the `Host` that their client had signed. */
export function refuseBrokenSignatures(exchanges: readonly Observed[]): void {
  const signed = exchanges.filter(hasSignedAnotherHost);
  // A server that takes one of them does not check the host, and its refusals are answers like any other.
  const areAllForbidden = signed.every(({ response }) => response?.status === 403);
  const refused = areAllForbidden ? signed[0] : signed.find(blamesSignature);
  if (!refused || signed.some(({ response }) => response && response.status < 400)) return;
  throw new Error(
    `the real server refused request #${refused.request.number}, whose signature covers the Host header, and upstream ` +
      `changes that header. Leave upstream out, give the client its real endpoint, and call ` +
      `webMock.intercept('${refused.base.origin}')`,
  );
}

function hasSignedAnotherHost({ request, base }: Observed): boolean {
  const texts = [...request.headerValues('authorization'), percentDecode(request.search)];
  return base.origin !== request.origin && texts.some((text) => SIGNS_HOST.test(text));
}

function blamesSignature({ response, chunks }: Observed): boolean {
  const errorTypes = valuesInLines(response?.headers.flat() ?? [], 'x-amzn-errortype');
  return BLAMES_SIGNATURE.test([...errorTypes, chunks[0]?.toString('latin1')].join());
}
