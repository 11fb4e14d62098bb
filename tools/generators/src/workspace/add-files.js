import { fileURLToPath } from 'node:url';
import { generateFiles, OverwriteStrategy } from '@nx/devkit';
import { typeScriptOf } from '../fields/parse-fields.js';

/**
 * Fills in a folder of templates, under a context's root. It overwrites no file.
 * @param {import('./context.js').Context} context
 * @param {URL} templates
 * @param {Record<string, unknown>} values A name among them is also `__key__` in paths.
 * @param {string} [root] Another folder to put them in.
 * @returns {void}
 */
export function addFiles(context, templates, values, root = context.root) {
  const all = { context: context.name, typeScriptOf, ...values };
  // Paths take the text of a value, and templates can still reach each spelling.
  const spelled = Object.entries(all).map(([key, value]) => [
    key,
    typeof value === 'object' && value && 'file' in value
      ? { ...value, toString: () => value.file }
      : value,
  ]);
  generateFiles(context.tree, fileURLToPath(templates), root, Object.fromEntries(spelled), {
    overwriteStrategy: OverwriteStrategy.ThrowIfExisting,
  });
}
