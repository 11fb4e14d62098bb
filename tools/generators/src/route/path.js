import { visitNotIgnoredFiles } from '@nx/devkit';

const PATH = /^[a-z][a-z\d-]*(\/([a-z\d][a-z\d-]*|:id))*$/;

/**
 * Refuses a path that is malformed, or that a controller in `folder` already serves.
 * @param {import('@nx/devkit').Tree} tree
 * @param {string} folder
 * @param {{ method: string, path: string, hasId: boolean }} route
 * @returns {void}
 */
export function checkPath(tree, folder, { method, path, hasId }) {
  if (!PATH.test(path) || path.split(':id').length !== (hasId ? 2 : 1)) {
    throw new Error(
      `"${path}" cannot be its path. Use lower-case words between slashes, ${hasId ? 'with :id once, as in invoices/:id/pay' : 'as in invoices/drafts'}.`,
    );
  }
  visitNotIgnoredFiles(tree, folder, (file) => {
    const text = (file.endsWith('.controller.ts') && tree.read(file, 'utf8')) || '';
    const base = /@Controller\('([^']*)'/.exec(text)?.[1];
    for (const [, rest] of text.matchAll(new RegExp(`@${method}\\((?:'([^']*)')?\\)`, 'g'))) {
      const served = [base, rest].filter(Boolean).join('/');
      if (!overlap(served.split('/'), path.split('/'))) continue;
      throw new Error(
        `${file} already serves ${method.toUpperCase()} /${served}. Give another path with --path.`,
      );
    }
  });
}

/**
 * @param {readonly string[]} one
 * @param {readonly string[]} other
 * @returns {boolean} Whether some URL would match both.
 */
function overlap(one, other) {
  return (
    one.length === other.length &&
    one.every((part, at) => part === other[at] || part.startsWith(':') || other[at] === ':id')
  );
}
