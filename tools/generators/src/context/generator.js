import { execSync } from 'node:child_process';
import { formatFiles, readJson, updateJson } from '@nx/devkit';
import { valueOf } from '../edit/finders.js';
import { SourceFile } from '../edit/source-file.js';
import { addFiles } from '../workspace/add-files.js';
import { Context, LAYERS } from '../workspace/context.js';

const CONTEXTS = 'libs/desk/composition/src/contexts.ts';
const RESERVED_SCHEMA = /^(public|information_schema|graphile_worker|pg_.*)$/;

/** @type {import('@nx/devkit').Generator<{ name: string }>} */
export default async function generateContext(tree, options) {
  const context = new Context(tree, options.name);
  const { type, value, file, sql } = context.name;
  if (tree.exists(context.root)) throw new Error(`${context.root} exists. Choose another name.`);
  if (RESERVED_SCHEMA.test(sql))
    throw new Error(`The schema ${sql} is taken. Choose another name.`);

  const versions = readJson(tree, 'package.json').devDependencies;
  addFiles(context, new URL('templates', import.meta.url), { versions, timestamp: Date.now() });
  updateJson(tree, 'tsconfig.base.json', (config) => {
    for (const layer of LAYERS) {
      config.compilerOptions.paths[`@desk/${file}/${layer}`] = [
        `./${context.file(layer, 'index.ts').path}`,
      ];
    }
    return config;
  });
  const [entities, migrations, module] = [
    `${value}Entities`,
    `${value}Migrations`,
    `${type}Module`,
  ];
  new SourceFile(tree, CONTEXTS)
    .append(
      valueOf('contexts'),
      'contexts',
      `{ module: ${module}, entities: ${entities}, migrations: ${migrations} }`,
    )
    .import([entities, migrations, module], `@desk/${file}/infrastructure`);
  await formatFiles(tree);

  // Without the new libraries in the lock file, `npm ci` would refuse it.
  return () =>
    void execSync(
      'npm install --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error',
      { cwd: tree.root, stdio: 'inherit' },
    );
}
