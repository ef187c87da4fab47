// In a quoted value a backslash can be read in only one way, or a run of them would take exponential time.
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\\\|\\"(?!\s*(?:;|$))|\\(?!\\))*)"|([^;]*))/g;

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
  return contentType?.includes(';') ? headerParameters(contentType).get('charset') || undefined : undefined;
}

/** The type without its parameters, in lower case. */
export function mediaTypeOf(contentType: string | undefined): string {
  return contentType?.split(';', 1)[0]!.trim().toLowerCase() ?? '';
}
