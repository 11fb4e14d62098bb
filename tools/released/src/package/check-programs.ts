import assert from 'node:assert/strict';
import type { Folder } from '@tools/checks';
import { runJobs } from '../jobs.js';
import { compile, copySource } from './install.js';

const FIXTURES = 'tools/package/consumer';
const SOURCES = {
  quickstart: 'apps/quickstart/src',
  suite: `${FIXTURES}/suite`,
  adoption: `${FIXTURES}/adoption`,
};

const compilerOptions = {
  module: 'node20',
  target: 'es2022',
  strict: true,
  types: ['node'],
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  declaration: true,
  skipLibCheck: true,
  // The project's packages are links, and a declaration must be able to name them.
  preserveSymlinks: true,
};

const JEST = { testRegex: 'suite.test.cjs', transform: {}, cacheDirectory: 'jest-cache' };

/** Compiles and runs the release's consumer programs, unchanged, in the user's project. */
export async function checkPrograms(release: Folder, user: Folder): Promise<void> {
  copySource(release, FIXTURES, user, '.');
  const compileAs = (format: string) => (): Promise<string> => {
    for (const [name, from] of Object.entries(SOURCES))
      copySource(release, from, user, `${format}/${name}`);
    return compile(user, format, format, { compilerOptions });
  };
  await runJobs({
    'its programs compile as ESM': compileAs('module'),
    'its programs compile as CommonJS': compileAs('commonjs'),
  });

  // A program that waits for something in vain also ends with 0, so its last line counts.
  const prints = async (lastLine: RegExp, file: string, url: string): Promise<void> =>
    assert.match(await user.runAsync('node', [file], { DATABASE_URL: url }), lastLine);
  await runJobs({
    'its suite runs from ESM, on PGlite': () =>
      prints(/scenarios passed/, 'module/suite/main.js', ''),
    'its suite runs from Jest in CommonJS mode, on PostgreSQL': (url) =>
      user.runAsync('node', ['node_modules/jest/bin/jest.js', `--config=${JSON.stringify(JEST)}`], {
        DATABASE_URL: url,
      }),
    'its program of both formats runs': () => user.runAsync('node', ['both-formats.mjs']),
    'its Nest app runs from ESM': (url) => prints(/adopted/, 'module/adoption/main.js', url),
    'its Nest app runs from CommonJS': (url) => prints(/adopted/, 'commonjs/adoption/main.js', url),
  });
}
