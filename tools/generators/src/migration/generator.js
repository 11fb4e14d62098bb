import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { formatFiles } from '@nx/devkit';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf } from '../workspace/name.js';

/** @typedef {{ query: string, parameters?: unknown[] }} Statement */

/** @type {readonly [RegExp, string][]} */
const HAZARDS = [
  [
    / DROP COLUMN /,
    'This loses the values in the column. To keep them, rename it or alter its type.',
  ],
  [
    / RENAME COLUMN /,
    'A rename is a guess. If the columns are unrelated, drop one and add the other.',
  ],
  [
    / ADD "[^"]+" (?!.* DEFAULT ).* NOT NULL/,
    'This fails if the table has rows. Give the column a default, or fill it first.',
  ],
  [/ SET NOT NULL/, 'This fails if the column holds a null. Fill it first.'],
];

/** @type {import('@nx/devkit').Generator<{ context: string, name: string }>} */
export default async function generateMigration(tree, options) {
  const context = Context.existing(tree, options.context);
  const migration = nameOf(options.name);
  const list = context.file('infrastructure', 'migrations/migrations.ts');
  if (list.text.match(/\w+/g)?.includes(migration.type)) {
    throw new Error(
      `${context.name.file} already has the migration ${migration.type}. Choose another name.`,
    );
  }
  const { up, down } = differenceOf(context);
  if (up.length === 0) {
    console.log(
      `The migrations of ${context.name.file} already fit its mappings. Nothing was written.`,
    );
    return undefined;
  }

  addFiles(context, new URL('templates', import.meta.url), {
    migration,
    timestamp: context.nextTimestamp(),
    up: up.flatMap((statement) => [
      ...hazardsOf(statement).map((hazard) => `// ${hazard}`),
      callOf(statement),
    ]),
    down: down.map(callOf),
  });
  context.register(list, 'Migrations', migration.type, `./${migration.file}.js`);
  await formatFiles(tree);
  return () => {
    for (const statement of up) {
      for (const hazard of hazardsOf(statement)) console.warn(`${statement.query}\n  ${hazard}`);
    }
  };
}

/**
 * @param {Context} context
 * @returns {{ up: Statement[], down: Statement[] }}
 */
function differenceOf({ tree, root, name }) {
  const script = fileURLToPath(new URL('print-difference.js', import.meta.url));
  const { status, stderr, output, error } = spawnSync(
    process.execPath,
    ['--import=tsx', script, root, name.value],
    {
      cwd: tree.root,
      env: { ...process.env, TSX_TSCONFIG_PATH: 'tsconfig.base.json' },
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
    },
  );
  if (status === 0) return JSON.parse(String(output[3]));
  throw new Error(
    `The mappings of ${name.file} could not be compared with its migrations: ${error?.message ?? stderr}`,
  );
}

/**
 * @param {Statement} statement
 * @returns {string[]}
 */
function hazardsOf({ query }) {
  return HAZARDS.filter(([pattern]) => pattern.test(query)).map(([, hazard]) => hazard);
}

/**
 * @param {Statement} statement
 * @returns {string}
 */
function callOf({ query, parameters }) {
  const values = parameters?.length ? [query, parameters] : [query];
  return `await runner.query(${values.map((value) => JSON.stringify(value)).join(', ')});`;
}
