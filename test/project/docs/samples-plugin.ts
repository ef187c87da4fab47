import typescript from 'typescript';

/** The code blocks of one language in a page, each with its line. */
export function samplesIn(markdown, language) {
  return [...markdown.matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter((block) => block[1] === language)
    .map((block) => ({ code: block[2], line: markdown.slice(0, block.index).split('\n').length }));
}

export const isForPlaywright = ({ code }) => /from '(@playwright\/test|webmocks\/playwright)'/.test(code);

/** Makes a test file of a page. A sample with tests of its own is a suite, and any other the body of a test. */
export const samplesPlugin = {
  name: 'samples',
  enforce: 'pre',
  transform(markdown, file) {
    if (!file.endsWith('.md')) return undefined;
    const blocks = samplesIn(markdown, 'ts')
      .filter((sample) => !isForPlaywright(sample))
      .map(({ code, line }) => {
        const body = code.replace(
          /^import (?:\{([^}]*)\}|(\w+)) from ('[^']+');/gm,
          (_, names, main, from) =>
            `const { ${main ? `default: ${main}` : names.replace(/\btype \w+,?/g, '').replaceAll(' as ', ': ')} } = await import(${from});`,
        );
        return /^test[.(]/m.test(code)
          ? `describe('the sample at line ${line}', async () => {\n${body}});`
          : `test('the sample at line ${line}', async ({ webMock }) => {\n${body}});`;
      });
    const imports = `
      import { describe, expect } from 'vitest';
      import { Status, WebMock } from 'webmocks';
      import { test } from 'webmocks/vitest';`;
    const compilerOptions = { target: 'es2022', module: 'esnext' };
    return {
      code: typescript.transpileModule([imports, ...blocks].join('\n'), { compilerOptions }).outputText,
      map: { mappings: '' },
    };
  },
};
