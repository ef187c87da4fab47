import { endpointOfURL, isLoopback } from '../intercept/endpoint.js';
import { type AppSettings, SETTINGS_VARIABLE } from '../intercept/preload-env.js';
import type { RunFolder } from './run-folder.js';

/** An entry of `webServer` in Playwright's configuration. */
export interface WebServer {
  readonly command: string;
  readonly name?: string;
  readonly port?: number;
  readonly url?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly reuseExistingServer?: boolean;
}

/** A server that was given the variables of `appEnv`, and whose port Playwright has waited for. */
interface Expected {
  readonly server: WebServer;
  readonly app: string;
  readonly port: number;
}

const ADVICE = {
  reused:
    'A server that is already running does not get them. Stop it, or set reuseExistingServer to false, so that ' +
    'Playwright starts it with appEnv(…) as env.',
  replaced:
    'A command or a script that sets NODE_OPTIONS drops the one of appEnv. Add to it, as in ' +
    'NODE_OPTIONS="$NODE_OPTIONS --inspect".',
  filtered:
    'A launcher such as turbo passes on only the variables that it is told to. Have it pass NODE_OPTIONS and WEBMOCKS_*, ' +
    'as turbo does with --env-mode=loose or passThroughEnv. The app itself must run on Node, on this machine.',
};

/** A report for each server of the configuration that listens without the variables that it was given. */
export function reportMissingApps(servers: readonly WebServer[], folder: RunFolder): string[] {
  const expected = servers.flatMap((server) => expectationOf(server) ?? []);
  const ports = folder.ports();
  const atOwnPort = ports.filter(({ port }) => expected.some((it) => it.port === port)).map(({ pid }) => pid);
  // An app may listen elsewhere, behind a server that is not Node.
  const isBehindAnother = (app: string): boolean =>
    ports.some((it) => it.app === app && !atOwnPort.includes(it.pid));

  return expected
    .filter(({ app, port }) => !folder.isAppPort(port) && !isBehindAnother(app))
    .map(({ server, app, port }) => {
      const hasOwnVariables = expected.filter((it) => it.app === app).length === 1;
      const subject = `The webServer ${JSON.stringify(server.name ?? server.command)} on port ${port}`;
      return lacksVariables(subject, likelyCauses(server, hasOwnVariables && folder.wasLoaded(app)));
    });
}

export function lacksVariables(subject: string, causes = Object.values(ADVICE)): string {
  const headline = `${subject} was not started with the variables of appEnv, so its calls go to the real origins, and some may have done so already.`;
  return [headline, ...causes].join('\n');
}

/** `wasStarted` says whether its command is known to have run. */
function likelyCauses({ command, reuseExistingServer }: WebServer, wasStarted: boolean): string[] {
  if (/NODE_OPTIONS=(?!.*[$%]\{?NODE_OPTIONS)/.test(command)) return [ADVICE.replaced];
  if (reuseExistingServer && !wasStarted) return Object.values(ADVICE);
  return /\bturbo\b/.test(command) ? [ADVICE.filtered, ADVICE.replaced] : [ADVICE.replaced, ADVICE.filtered];
}

function expectationOf(server: WebServer): Expected | undefined {
  const settings = JSON.parse(server.env?.[SETTINGS_VARIABLE] ?? '{}') as Partial<AppSettings>;
  const endpoint = endpointOfURL(server.port ? `http://localhost:${server.port}` : (server.url ?? ''));
  if (settings.name === undefined || !endpoint || !isLoopback(endpoint.host)) return undefined;
  return { server, app: settings.name, port: endpoint.port };
}
