// In a quoted value a backslash can be read in only one way, or a run of them would take exponential time.
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\\\|\\"(?!\s*(?:;|$))|\\(?!\\))*)"|([^;]*))/g;

/** A shortcut for the most usual charset, which is asked for more than once for each body. */
const PLAIN_UTF8 = /^[^;]*; ?charset=utf-8$/;

/** The parameters of a header such as `Content-Type` or `Content-Disposition`, by lower-case name. */
export function headerParameters(header: string | undefined): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, name, quoted, bare] of header?.matchAll(PARAMETER) ?? []) {
    // Browsers do not escape a backslash, so only the two escapes that other clients write are undone.
    const value = quoted?.replace(/\\(["\\])/g, '$1') ?? bare!.trim();
    if (!parameters.has(name!.toLowerCase())) parameters.set(name!.toLowerCase(), value);
  }
  return parameters;
}

export function charsetOf(contentType: string | undefined): string | undefined {
  if (contentType !== undefined && PLAIN_UTF8.test(contentType)) return 'utf-8';
  return contentType?.includes(';') ? headerParameters(contentType).get('charset') || undefined : undefined;
}

/** The type without its parameters, in lower case. */
export function mediaTypeOf(contentType: string | undefined): string {
  const end = contentType?.indexOf(';') ?? -1;
  return (end < 0 ? contentType : contentType!.slice(0, end))?.trim().toLowerCase() ?? '';
}
