import { type Endpoint, isLoopback, isWebMock } from '../intercept/endpoint.js';
import { builtin } from '../../platform/load.js';
import { RunFolder } from './run-folder.js';

/** Playwright reads its configuration again in each worker, and those inherit this from the first process. */
const FOLDER_VARIABLE = 'WEBMOCKS_RUN';

/** Nothing, if `appEnv` has not been called. */
export function folderOfRun(): RunFolder | undefined {
  const path = process.env[FOLDER_VARIABLE];
  return path && builtin('node:fs').existsSync(path) ? new RunFolder(path) : undefined;
}

/** Makes the folder of a run, which lasts as long as this process. */
export function beginRun(): RunFolder {
  const fs = builtin('node:fs');
  const path = fs.mkdtempSync(builtin('node:path').join(builtin('node:os').tmpdir(), 'webmocks-run-'));
  process.env[FOLDER_VARIABLE] = path;
  process.once('exit', () => fs.rmSync(path, { recursive: true, force: true }));
  return new RunFolder(path);
}

/** Whether an app could be listening there. */
export function isLocalServer(endpoint: Endpoint): boolean {
  return isLoopback(endpoint.host) && !isWebMock(endpoint);
}

/** Whether a process that has the variables of `appEnv` listens there. */
export function isAppOfRun(endpoint: Endpoint): boolean {
  return isLocalServer(endpoint) && folderOfRun()?.isAppPort(endpoint.port) === true;
}
