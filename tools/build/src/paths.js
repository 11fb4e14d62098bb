import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The root of the repository. */
export const ROOT = resolve(import.meta.dirname, '../../..');

export const BASE_TSCONFIG = join(ROOT, 'tsconfig.base.json');

const { paths } = JSON.parse(readFileSync(BASE_TSCONFIG, 'utf8')).compilerOptions;

/**
 * The file behind one of the workspace's import names, such as `ambit-uow/domain`.
 * @param {string} specifier
 * @returns {string | undefined}
 */
export function sourceOf(specifier) {
  return Object.hasOwn(paths, specifier) ? resolve(ROOT, paths[specifier][0]) : undefined;
}

/**
 * Whether an import names a package or a module of Node's, and not a file of the workspace.
 * @param {string} specifier
 * @returns {boolean}
 */
export function isExternal(specifier) {
  return /^(?![a-z]:[\\/])[\w@]/i.test(specifier) && !sourceOf(specifier);
}
