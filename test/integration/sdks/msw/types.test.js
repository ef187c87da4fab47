import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

test.for([
  ["msw's own", undefined],
  ['those of import', 'msw.d.ts'],
  ['those of require', 'msw.d.cts'],
])('a suite compiles against the types of msw/node: %s', { timeout: 120_000 }, ([, declarations]) => {
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    skipLibCheck: true,
    types: [],
    paths: declarations && { 'msw/node': [join(import.meta.dirname, '../../../../dist', declarations)] },
  };
  const program = ts.createProgram([join(import.meta.dirname, 'types.ts')], options);
  const errors = ts.getPreEmitDiagnostics(program);
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))).toEqual([]);
  // A path that leads nowhere would fall back on msw's own.
  const isOurs = program.getSourceFiles().some(({ fileName }) => fileName.includes('/dist/msw.d.'));
  expect(isOurs).toBe(declarations !== undefined);
});
