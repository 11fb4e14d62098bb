import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Plugin } from 'rollup';
import ts from 'typescript';
import { compilerOptions, sourceOf } from './compiler-options.js';

/** Resolves the workspace's imports to their TypeScript source, and leaves packages external. */
export const resolveWorkspace: Plugin = {
  name: 'resolve-workspace',
  resolveId(specifier, importer) {
    if (!importer || isAbsolute(specifier)) return specifier;
    if (!specifier.startsWith('.')) return sourceOf(specifier) ?? false;
    const path = resolve(dirname(importer), specifier);
    return [path.replace(/\.js$/, '.ts'), path].find((candidate) => existsSync(candidate));
  },
};

// Projects that are built in one process share most of their files.
const compiled = new Map<string, ts.TranspileOutput>();

/** Compiles with TypeScript itself, since Nest needs the decorator metadata that esbuild omits. */
export const transpile: Plugin = {
  name: 'transpile',
  transform(source, fileName) {
    if (fileName.endsWith('.json')) return { code: `export default ${source}`, map: null };
    if (!fileName.endsWith('.ts')) return undefined;
    const key = `${fileName}\0${source}`;
    const output =
      compiled.get(key) ??
      ts.transpileModule(source, { fileName, compilerOptions, reportDiagnostics: true });
    compiled.set(key, output);
    const { outputText, sourceMapText, diagnostics } = output;
    const [problem] = diagnostics ?? [];
    if (problem)
      this.error(ts.flattenDiagnosticMessageText(problem.messageText, '\n'), problem.start);
    return { code: outputText, map: sourceMapText };
  },
};
