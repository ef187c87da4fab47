import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';

test("with openapi-typescript's types, each kind of mistake is a compile error, and nothing else is", async () => {
  const folder = resolve(mkdtempSync('.webmocks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync('test/integration/sdks/openapi/typed', folder, { recursive: true });
  const types = await openapiTS(pathToFileURL(join(folder, 'shop.yaml')), {
    defaultNonNullable: false,
    readWriteMarkers: true,
  });
  writeFileSync(join(folder, 'shop.ts'), astToString(types));
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    skipLibCheck: true,
    types: [],
  };
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([join(folder, 'stubs.ts')], options));
  const describe = ({ file, start, messageText }) =>
    `${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  expect(errors.map(describe)).toEqual([]);
});
