import { formatFiles } from '@nx/devkit';
import { argumentOf, typeOf } from '../edit/finders.js';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf, pluralOf } from '../workspace/name.js';

const CODE = 'INVALID_NAME';

/** @type {import('@nx/devkit').Generator<{ context: string, name: string, plural?: string }>} */
export default async function generateAggregate(tree, options) {
  const context = Context.existing(tree, options.context);
  const aggregate = nameOf(options.name);
  const port = options.plural ? nameOf(options.plural) : pluralOf(aggregate);
  const migration = `Create${context.name.type}${port.type}`;
  context.claim(aggregate.type, port.type);

  addFiles(context, new URL('templates', import.meta.url), {
    aggregate,
    port,
    migration,
    timestamp: Date.now(),
  });
  context
    .file('domain', 'index.ts')
    .export([aggregate.type], `./${aggregate.file}/${aggregate.file}.js`)
    .export([port.type], `./${aggregate.file}/${port.file}.js`);
  addErrorCode(context);

  const entities = context.file('infrastructure', 'mappings/entities.ts');
  context.register(
    entities,
    'Entities',
    `${aggregate.value}Schema`,
    `./${aggregate.file}.schema.js`,
  );
  const migrations = context.file('infrastructure', 'migrations/migrations.ts');
  context.register(
    migrations,
    'Migrations',
    migration,
    `./create-${context.name.file}-${port.file}.js`,
  );
  context.module
    .append(
      argumentOf('AmbitModule.forFeature'),
      'AmbitModule.forFeature',
      `{ provide: ${port.type}, aggregate: ${aggregate.type} }`,
    )
    .import([aggregate.type, port.type], `@desk/${context.name.file}/domain`);
  await formatFiles(tree);
}

/**
 * @param {Context} context
 * @returns {void}
 */
function addErrorCode(context) {
  const name = `${context.name.type}ErrorCode`;
  const errors = context.file('domain', `${context.name.file}-error.ts`);
  const codes = errors.find(typeOf(name), name);
  if (codes.getText().includes(`'${CODE}'`)) return;
  errors.insert(codes.end, ` | '${CODE}'`);
}
