import { formatFiles } from '@nx/devkit';
import { argumentOf, typeOf } from '../edit/finders.js';
import { Details } from '../fields/details.js';
import { parseFields } from '../fields/parse-fields.js';
import { addFiles } from '../workspace/add-files.js';
import { bindingOf, Context } from '../workspace/context.js';
import { nameOf, pluralOf, spellingsOf } from '../workspace/name.js';

// The members of a generated class, the one that `await` calls, and PostgreSQL's own columns.
const TAKEN = [
  ...['id', 'version', 'change', 'record', 'pendingEvents', 'pullEvents', 'then'],
  ...['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'],
];

/** @typedef {import('../fields/parse-fields.js').Field} Field */

/**
 * @typedef {object} Options
 * @property {string} context
 * @property {string} name
 * @property {string} [plural]
 * @property {string} [fields]
 * @property {string} [finder]
 */

/** @type {import('@nx/devkit').Generator<Options>} */
export default async function generateAggregate(tree, options) {
  const context = Context.existing(tree, options.context);
  const aggregate = nameOf(options.name);
  const port = options.plural ? nameOf(options.plural) : pluralOf(aggregate);
  const details = new Details(aggregate, fieldsOf(options));
  const finder = finderOf(details, options);
  const adapter = finder && `Stored${port.type}`;
  const migration = `Create${context.name.type}${port.type}`;
  context.claim(aggregate.type, port.type, ...[details.interface ?? [], adapter ?? []].flat());

  const timestamp = context.nextTimestamp();
  const values = { aggregate, port, details, finder, adapter, migration, timestamp };
  const folders = [
    'always',
    details.interface ? 'fields' : 'name',
    ...(adapter ? ['adapter'] : []),
  ];
  for (const folder of folders)
    addFiles(context, new URL(`templates/${folder}`, import.meta.url), values);
  context
    .file('domain', 'index.ts')
    .export(
      [aggregate.type, ...(details.interface ? [`type ${details.interface}`] : [])],
      `./${aggregate.file}/${aggregate.file}.js`,
    )
    .export([port.type], `./${aggregate.file}/${port.file}.js`);
  if (details.needed.length > 0) addErrorCode(context, details.errorCode);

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
  bind(context, { aggregate, port, adapter });
  await formatFiles(tree);
}

/**
 * @param {Options} options
 * @returns {Field[] | undefined}
 */
function fieldsOf(options) {
  if (options.fields === undefined) return undefined;
  const fields = parseFields(options.fields);
  const taken = fields.find(
    ({ name }) => TAKEN.includes(name.value) || name.value in Object.prototype,
  );
  if (!taken) return fields;
  throw new Error(
    `Every aggregate or table has its own ${taken.name.value}. Leave that field out, or rename it.`,
  );
}

/**
 * @param {Details} details
 * @param {Options} options
 * @returns {Field | undefined}
 */
function finderOf({ fields }, { finder }) {
  if (finder === undefined) return undefined;
  const field = fields.find(({ name }) => name.value === spellingsOf(finder).value);
  if (field) return field;
  throw new Error(
    `--finder must name a field: ${fields.map(({ name }) => name.value).join(', ')}.`,
  );
}

/**
 * @param {Context} context
 * @param {import('../workspace/context.js').Bound} bound
 * @returns {void}
 */
function bind(context, bound) {
  const { aggregate, port, adapter } = bound;
  context.module
    .append(argumentOf('AmbitModule.forFeature'), 'AmbitModule.forFeature', bindingOf(bound))
    .import(
      adapter ? [port.type] : [aggregate.type, port.type],
      `@desk/${context.name.file}/domain`,
    );
  if (!adapter) return;
  const path = `./repositories/stored-${port.file}.js`;
  context.module.import([adapter], path);
  context.file('infrastructure', 'index.ts').export([adapter], path);
}

/**
 * @param {Context} context
 * @param {string} code
 * @returns {void}
 */
function addErrorCode(context, code) {
  const name = `${context.name.type}ErrorCode`;
  const errors = context.file('domain', `${context.name.file}-error.ts`);
  const codes = errors.find(typeOf(name), name);
  if (codes.getText().includes(`'${code}'`)) return;
  errors.insert(codes.end, ` | '${code}'`);
}
