import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../../../dist/playwright.js';

export const answerWith = (webMock, name) => webMock.stubRequest('*', '/name').toRespond().withBody(name);

export const textAt = async (request, path) => (await request.get(path)).text();

// Tests in different workers take turns through files.
const fileOf = (step) => join(process.env.TMPDIR, `step-${step}`);
export const announce = (step) => writeFileSync(fileOf(step), '');
export const until = (step) => expect.poll(() => existsSync(fileOf(step)), { timeout: 100_000 }).toBe(true);
