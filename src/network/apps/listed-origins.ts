import { type Endpoint, originOf } from '../intercept/endpoint.js';
import type { Block } from '../intercept/rules.js';
import { originCovers } from '../../platform/origin.js';

/** Whether one of these origins covers an endpoint. A plain connection may yet be wrapped in TLS. */
export function isAmong(origins: readonly string[], endpoint: Endpoint): boolean {
  const spellings = [originOf(endpoint), originOf({ ...endpoint, secure: true })];
  return origins.some((origin) => spellings.some((spelling) => originCovers(origin, spelling)));
}

/** Keeps a worker from the listed origins while no test's server intercepts them. An intercept outranks a block. */
export function blockOutsideTests(listed: readonly string[]): Block {
  return {
    allows: (endpoint) => !isAmong(listed, endpoint),
    explain: needsWebMock,
    report: (problem) => process.stderr.write(`${problem}\n`),
  };
}

export function needsWebMock(origin: string): string {
  return (
    `webmocks refused a request to ${origin}, because that origin is intercepted and no webMock was there to answer. ` +
    'In a beforeAll or an afterAll, name webMock among the fixtures, as in test.beforeAll(async ({ request, webMock }) => …), ' +
    'and declare a stub. A worker fixture cannot have one, so make the request in a hook or a test.'
  );
}
