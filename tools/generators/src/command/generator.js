import { formatFiles } from '@nx/devkit';
import { readDetails } from '../fields/read-details.js';
import { addFiles } from '../workspace/add-files.js';
import { bindingOf, Context } from '../workspace/context.js';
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

  const bound = context.aggregate(options.aggregate);
  const details = readDetails(context, bound.aggregate);
  const values = { ...bound, binding: bindingOf(bound), details, command, role: options.role };
  addFiles(context, new URL(`templates/${options.kind}`, import.meta.url), values);
  context.registerUseCase(command, 'command');
  await formatFiles(tree);
}
