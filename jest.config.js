import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { pathsToModuleNameMapper } from 'ts-jest';

const base = JSON.parse(readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8'));

/** @type {import('jest').Config} */
export default {
  roots: ['apps', 'libs', 'tools'].map((folder) => `<rootDir>/${folder}`),
  testMatch: ['**/*.spec.ts'],
  // Nest and PGlite load under Jest only as ES modules.
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/tsconfig.json' }] },
  moduleNameMapper: {
    ...pathsToModuleNameMapper(base.compilerOptions.paths, { prefix: '<rootDir>/' }),
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  globalSetup: '<rootDir>/tools/postgres/global-setup.js',
  globalTeardown: '<rootDir>/tools/postgres/global-teardown.js',
  testTimeout: 60_000,
  maxWorkers: Math.min(Math.max(availableParallelism() - 1, 2), 6),
  // Node never frees the ES modules of a finished test file.
  workerIdleMemoryLimit: '1500MB',
};
