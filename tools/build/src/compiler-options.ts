import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

/** The root of the repository. */
export const ROOT: string = resolve(import.meta.dirname, '../../..');

/** The compiler options in a `tsconfig` file, and in those that it extends. */
export function optionsIn(file: string): ts.CompilerOptions {
  const { config } = ts.readConfigFile(file, ts.sys.readFile);
  const withoutFiles = { ...config, files: [], include: [] };
  return ts.parseJsonConfigFileContent(withoutFiles, ts.sys, dirname(file), undefined, file)
    .options;
}

/** The options in `tsconfig.base.json`. */
export const compilerOptions: ts.CompilerOptions = optionsIn(join(ROOT, 'tsconfig.base.json'));

/** The file behind one of the workspace's import names, such as `ambit-uow/domain`. */
export function sourceOf(specifier: string): string | undefined {
  const path = compilerOptions.paths?.[specifier]?.[0];
  return path === undefined ? undefined : resolve(ROOT, path);
}
