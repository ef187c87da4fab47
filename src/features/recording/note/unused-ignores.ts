import { isUnder } from '../../../core/matching/bracketed-names.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { contentTypeOf } from '../../../http/request/text-body.js';
import { readQuery } from '../../../http/request/url-encoded.js';
import { searchBody } from '../fields/search.js';
import type { Settings } from '../options.js';
import { Chosen } from '../secrets/overrides.js';
import { fitsTemplate } from '../volatile.js';

/** The entries of the option `ignore` that select nothing in any of these requests. */
export function unusedIgnores(
  requests: readonly RequestRecord[],
  { ignore }: Settings,
): Record<string, string[]> {
  const inBodies = new Chosen(ignore);
  for (const request of ignore.form.length + ignore.json.length > 0 ? requests : []) {
    searchBody(request.body.toString('latin1'), contentTypeOf(request), {
      wants: () => false,
      // The option does not reach into a value, unless that is a part, a line of JSON, or JSON in a form's field.
      visit: (field) => {
        const { outer, isOpaque } = field.scope;
        if (outer?.escapes === 'form' && (!field.document || isOpaque)) return true;
        return inBodies.has(field) || (field.content === undefined && field.escapes !== 'form');
      },
    });
  }
  const { form, json } = inBodies.unused();
  const queryNames = requests.flatMap((request) => request.read(readQuery).map(([name]) => name));
  return {
    path: ignore.path
      .filter((it) => !requests.some(({ path }) => fitsTemplate(path, it)))
      .map(({ source }) => source),
    query: ignore.query.filter((it) => !queryNames.some((name) => isUnder(name, it))),
    form,
    json,
  };
}
