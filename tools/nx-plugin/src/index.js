import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ENTRIES = ['src/main.ts', 'src/index.ts', 'vite.config.ts'];

/**
 * Gives every folder with a `project.json` its build, lint, typecheck and test targets.
 * @type {import('@nx/devkit').CreateNodes}
 */
export const createNodes = [
  '{apps,libs,tools}/**/project.json',
  (files, _options, { workspaceRoot }) =>
    files.map((file) => {
      const root = dirname(file);
      return [file, { projects: { [root]: describeProject(root, join(workspaceRoot, root)) } }];
    }),
];

/**
 * @param {string} root
 * @param {string} folder
 * @returns {Omit<import('@nx/devkit').ProjectConfiguration, 'root'>}
 */
function describeProject(root, folder) {
  const hasEntry = ENTRIES.some((file) => existsSync(join(folder, file)));
  const compiled = ['source', '^source', 'typescript', 'builder'];
  const build = {
    command: 'tsx tools/build/bin/build.ts {projectRoot}',
    cache: true,
    inputs: compiled,
    outputs: ['{workspaceRoot}/dist/{projectRoot}'],
  };
  return {
    projectType: root.startsWith('apps/') ? 'application' : 'library',
    targets: {
      ...(hasEntry && !root.startsWith('tools/') ? { build } : {}),
      typecheck: {
        command: 'tsx tools/build/bin/typecheck.ts {projectRoot}',
        cache: true,
        inputs: compiled,
      },
      lint: {
        command: 'eslint --max-warnings 0 --no-error-on-unmatched-pattern {projectRoot}',
        cache: true,
        inputs: [
          'default',
          '^source',
          'typescript',
          '{workspaceRoot}/eslint.config.js',
          '{workspaceRoot}/tools/nx-plugin/src/*.js',
        ],
      },
      test: {
        command: 'npm run -s jest -- --passWithNoTests --roots {projectRoot}',
        cache: true,
        inputs: [
          'default',
          // Not only their source: a test may borrow a fixture from a project that it depends on.
          '^default',
          'typescript',
          '{workspaceRoot}/jest.config.js',
          '{workspaceRoot}/tools/postgres/**/*',
          // An app's tests build it and start it.
          ...(root.startsWith('libs/') ? [] : ['builder', '{workspaceRoot}/tools/workspace/**/*']),
          { env: 'TEST_DATABASE_URL' },
          { env: 'TEST_POSTGRES' },
          { env: 'TEST_CHROMIUM' },
        ],
      },
    },
  };
}
