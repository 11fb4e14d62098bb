import js from '@eslint/js';
import { createProjectGraphAsync, readCachedProjectGraph } from '@nx/devkit';
import nx from '@nx/eslint-plugin';
import hooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';
import { boundaries } from './tools/nx-plugin/src/boundaries.js';
import { narrowTsconfig } from './tools/nx-plugin/src/narrow-tsconfig.js';

// Nx sets this when it lints one project.
const only = process.env.NX_TASK_TARGET_PROJECT;

// With no project graph on disk the boundary rule skips itself, and ESLint still exits 0.
const graph = only ? readCachedProjectGraph() : await createProjectGraphAsync();
const projects = Object.values(graph.nodes);

const TESTS = ['**/*.spec.ts', '**/test/**', '**/tests/**'];

export default defineConfig(
  globalIgnores(['dist/', 'coverage/', '.nx/', '.data/', '*.config.js', 'tools/package/consumer/']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    plugins: { '@nx': nx },
    languageOptions: {
      parserOptions: {
        project: only ? narrowTsconfig(graph.nodes[only].data.root) : './tsconfig.json',
        tsconfigRootDir: import.meta.dirname,
      },
    },
    rules: {
      '@nx/enforce-module-boundaries': ['error', boundaries(projects, 'source')],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      eqeqeq: ['error', 'smart'],
      // The type checker knows the globals.
      'no-undef': 'off',
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['apps/web/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { 'react-hooks': hooks },
    languageOptions: { parserOptions: { project: './apps/web/tsconfig.json' } },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    ignores: ['libs/ambit/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['@ambit/*'], message: 'Import an entry point of ambit-uow.' }] },
      ],
    },
  },
  {
    files: TESTS,
    rules: {
      '@nx/enforce-module-boundaries': ['error', boundaries(projects, 'tests')],
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
);
