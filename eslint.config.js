import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', '**/.next', '**/test-results'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Methods are passed to Error.captureStackTrace as markers, never called unbound.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/parameter-properties': 'error',
      complexity: ['error', { max: 15, variant: 'modified' }],
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: "[accessibility='private']:not([kind='constructor'])",
          message: 'Write a #private member.',
        },
        {
          selector: "ReturnStatement > UnaryExpression[operator='void']",
          message: 'Do it, and then return.',
        },
        {
          selector:
            "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression'][init.elements.0.type!='SpreadElement']",
          message: 'Declare each on its own line.',
        },
      ],
      'no-restricted-globals': [
        'error',
        ...['setTimeout', 'setInterval', 'setImmediate', 'performance', 'queueMicrotask'].map((name) => ({
          name,
          message: 'Test runners fake this. Use platform/timers.',
        })),
      ],
    },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { globals: { ...globals.jest, XMLHttpRequest: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
