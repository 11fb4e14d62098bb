import { formatFiles } from '@nx/devkit';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf } from '../workspace/name.js';

/**
 * @typedef {object} Options
 * @property {string} context
 * @property {string} name
 * @property {string} [aggregate]
 * @property {'create' | 'change'} kind
 * @property {string} role
 */

/** @type {import('@nx/devkit').Generator<Options>} */
export default async function generateCommand(tree, options) {
  const context = Context.existing(tree, options.context);
  const command = nameOf(options.name);
  context.claim(command.type);

  const values = { ...context.aggregate(options.aggregate), command, role: options.role };
  addFiles(context, new URL(`templates/${options.kind}`, import.meta.url), values);
  context.registerUseCase(command, 'command');
  await formatFiles(tree);
}
