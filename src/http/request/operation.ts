import { headerParameters } from './header-parameters.js';
import type { RequestRecord } from './request-record.js';
import { contentTypeOf } from './text-body.js';

/** In APIs that send every call to one path, one of these says which call it is. */
export const OPERATION_HEADERS = ['x-amz-target', 'soapaction', 'x-http-method-override'];

/** The header that tells this request from others to its path, and the value to show for it. */
export function operationOf(
  request: RequestRecord,
): { header: string; value: string; name: string } | undefined {
  for (const header of OPERATION_HEADERS) {
    const [value] = request.headerValues(header);
    if (value && value !== '""') return { header, value, name: value.replaceAll('"', '') };
  }
  // SOAP 1.2 moved its action here.
  const value = contentTypeOf(request);
  const name = value?.includes('action') ? headerParameters(value).get('action') : undefined;
  return name ? { header: 'content-type', value: value!, name } : undefined;
}
