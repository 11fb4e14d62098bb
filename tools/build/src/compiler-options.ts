import { join, resolve } from 'node:path';
import ts from 'typescript';

/** The root of the repository. */
export const ROOT: string = resolve(import.meta.dirname, '../../..');

const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile);

/** The options in `tsconfig.base.json`. */
export const compilerOptions: ts.CompilerOptions = ts.parseJsonConfigFileContent(
  { ...config, files: [] },
  ts.sys,
  ROOT,
).options;

/** The file behind one of the workspace's import names, such as `ambit-uow/domain`. */
export function sourceOf(specifier: string): string | undefined {
  const path = compilerOptions.paths?.[specifier]?.[0];
  return path === undefined ? undefined : resolve(ROOT, path);
}
