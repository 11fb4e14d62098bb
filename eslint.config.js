import { execSync } from 'node:child_process';
import js from '@eslint/js';
import { readCachedProjectGraph } from '@nx/devkit';
import nx from '@nx/eslint-plugin';
import hooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';
import { boundaries } from './tools/lint/src/boundaries.js';
import { floors } from './tools/lint/src/floors.js';

// With no project graph on disk the boundary rule skips itself, and ESLint still exits 0. Nx has
// made the graph when it runs a lint, and reads this file while it makes one.
const { NX_GRAPH_CREATION: makingGraph } = globalThis;
const oneProject = Boolean(process.env.NX_TASK_TARGET_PROJECT);
if (!makingGraph && !oneProject) {
  execSync('npm run -s nx -- show projects', { cwd: import.meta.dirname, encoding: 'utf8' });
}
const projects = makingGraph ? [] : Object.values(readCachedProjectGraph().nodes);

// One program for the whole tree is much quicker than one for each of its projects.
const typesFrom = (project) => ({
  parserOptions: {
    ...(oneProject ? { projectService: true } : { project }),
    tsconfigRootDir: import.meta.dirname,
  },
});

const TESTS = ['**/*.spec.ts', '**/test/**', '**/tests/**'];

export default defineConfig(
  globalIgnores(['**/dist/', 'coverage/', '.nx/', '.data/', 'tools/package/consumer/']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    plugins: { '@nx': nx },
    languageOptions: typesFrom('./tsconfig.spec.json'),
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
    languageOptions: typesFrom('./apps/web/tsconfig.json'),
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    files: ['libs/ambit/*/src/**/*.ts'],
    ignores: TESTS,
    plugins: { ambit: { rules: { floors } } },
    rules: { 'ambit/floors': 'error' },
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
    files: ['*.js', '**/jest.config.js'],
    extends: [ts.configs.disableTypeChecked],
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
  {
    files: TESTS,
    rules: {
      '@nx/enforce-module-boundaries': ['error', boundaries(projects, 'tests')],
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
);
