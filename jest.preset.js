import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const inRoot = (path) => join(import.meta.dirname, path);
const { paths } = JSON.parse(readFileSync(inRoot('tsconfig.base.json'), 'utf8')).compilerOptions;

/** @type {import('jest').Config} */
export default {
  testMatch: ['**/*.spec.ts'],
  // Nest and PGlite load under Jest only as ES modules.
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: inRoot('tsconfig.spec.json') }] },
  moduleNameMapper: {
    ...Object.fromEntries(
      Object.entries(paths).map(([name, [file]]) => [`^${name}$`, inRoot(file)]),
    ),
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  testEnvironment: inRoot('tools/workspace/src/jest/environment.js'),
  testSequencer: inRoot('tools/workspace/src/jest/sequencer.js'),
  globalSetup: inRoot('tools/postgres/src/jest/global-setup.js'),
  globalTeardown: inRoot('tools/postgres/src/jest/global-teardown.js'),
  testTimeout: 60_000,
  maxWorkers: Math.min(Math.max(availableParallelism() - 1, 2), 6),
  // Node never frees the ES modules of a finished test file.
  workerIdleMemoryLimit: '1500MB',
};
