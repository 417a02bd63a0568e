import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['dist', '.vscode-test', '.demo', 'test-results']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{core,server,client,cli,scripts}/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // A task's steps are tagged templates.
      '@typescript-eslint/no-unused-expressions': ['error', { allowTaggedTemplates: true }],
      'max-lines-per-function': ['error', 100],
    },
  },
  // Tests carry no annotations, so they get the rules that need no types.
  { files: ['test/**/*.ts'], extends: [tseslint.configs.strict] },
  {
    files: ['core/**/*.ts'],
    ignores: ['core/node/**', 'core/web/local.ts'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'fetch', 'Buffer', 'setImmediate', 'global', '__dirname'],
      '@typescript-eslint/no-restricted-types': ['error', { types: { Buffer: 'Use Uint8Array.' } }],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now' },
        { object: 'Math', property: 'random' },
      ],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'NewExpression[callee.name="Date"][arguments.length=0]',
          message: 'The clock is passed in.',
        },
      ],
    },
  },
  {
    // These run in a browser too.
    files: ['{client,server}/**/*.ts'],
    ignores: ['client/node/**', 'client/worker/connection-main.ts', 'server/main.ts'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'setImmediate', 'global', '__dirname'] },
  },
);
