import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { textOf } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { answerWith, file, real, record } from '../../support/recording.js';

test.each(['missing', 'all'])(
  "with '%s', a file that a process with another temporary folder wrote meanwhile is not overwritten",
  async (mode) => {
    answerWith('{}');
    const code = `
      const webMock = await (await import('webmocks')).WebMock.start();
      webMock.useRecording(${JSON.stringify(file)}, { record: 'missing', upstream: '${real.baseURL}' });
      await (await fetch(webMock.urlFor('theirs'))).text();
      await webMock.stop();`;
    const env = { ...process.env, TMPDIR: dirname(temporaryPath('other')) };
    const calls = async () => {
      await textOf('/ours');
      await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], { env });
    };
    await expect(record(calls, { record: mode })).rejects.toThrow('another process wrote it during this run');
    expect(fs.readFileSync(file, 'utf8')).toContain('/theirs');
  },
);

test('a write removes the draft of a killed run, and no other file', async () => {
  answerWith('{}');
  const { pid } = spawnSync(process.execPath, ['--version']);
  for (const ending of [`.${pid}.tmp`, `.old.${pid}.tmp`]) fs.writeFileSync(file + ending, '');
  await record(textOf);
  expect(fs.readdirSync(dirname(file)).sort()).toEqual(['recordings.har', `recordings.har.old.${pid}.tmp`]);
});

test('a write gives way to the draft of a running process, unless that draft is old', async () => {
  answerWith('{}');
  const draft = `${file}.${process.ppid}.tmp`;
  fs.writeFileSync(draft, '');
  fs.utimesSync(draft, 0, 0);
  await record(textOf);
  fs.writeFileSync(draft, '', { flag: 'wx' });
  await expect(record(textOf)).rejects.toThrow('another process');
});
