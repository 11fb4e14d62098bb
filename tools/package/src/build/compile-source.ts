import { dirname, resolve } from 'node:path';
import { isExternal, sourceOf } from '@tools/build';
import { compilerOptions } from '@tools/build/typescript';
import type { Plugin } from 'rollup';
import ts from 'typescript';

/** Reads the workspace's TypeScript source, and leaves packages external. */
export const compileSource: Plugin = {
  name: 'compile-source',
  resolveId(specifier, importer) {
    if (!importer) return specifier;
    if (isExternal(specifier)) return false;
    return sourceOf(specifier) ?? resolve(dirname(importer), specifier).replace(/\.js$/, '.ts');
  },
  transform(source, fileName) {
    const output = ts.transpileModule(source, { fileName, compilerOptions });
    return { code: output.outputText, map: output.sourceMapText };
  },
};
