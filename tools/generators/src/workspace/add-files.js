import { fileURLToPath } from 'node:url';
import { generateFiles, OverwriteStrategy } from '@nx/devkit';

/**
 * Fills in a folder of templates, under a context's root. It overwrites no file.
 * @param {import('./context.js').Context} context
 * @param {URL} templates
 * @param {Record<string, unknown>} values A name among them is also `__key__` in paths.
 * @returns {void}
 */
export function addFiles({ tree, root, name }, templates, values) {
  const all = { context: name, ...values };
  // Paths take the text of a value, and templates can still reach each spelling.
  const spelled = Object.entries(all).map(([key, value]) => [
    key,
    typeof value === 'object' && value && 'file' in value
      ? { ...value, toString: () => value.file }
      : value,
  ]);
  generateFiles(tree, fileURLToPath(templates), root, Object.fromEntries(spelled), {
    overwriteStrategy: OverwriteStrategy.ThrowIfExisting,
  });
}
