/** The peer dependencies allow any version, since the core needs no runner. So each entry checks its own. */
export function requireVersion(runner: string, found: string | undefined, oldest: string): void {
  if (found === undefined || ordinalOf(found) >= ordinalOf(oldest)) return;
  throw new Error(
    `webmocks/${runner.toLowerCase()} needs ${runner} ${oldest} or later, but this is ${found}. Upgrade ${runner}, or ` +
      "import WebMock from 'webmocks', and start and stop it in your own hooks.",
  );
}

function ordinalOf(version: string): number {
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part));
  return major * 1000 + minor;
}
