import { dirname, join } from 'node:path';
import ts from 'typescript';
import { optionsIn, ROOT } from './compiler-options.js';

const FORMAT: ts.FormatDiagnosticsHost = {
  getCurrentDirectory: () => ROOT,
  getCanonicalFileName: (name) => name,
  getNewLine: () => '\n',
};

/**
 * The type errors in these files, as text, each checked by its nearest `tsconfig.json`.
 * Errors in what they import are left to its project.
 */
export function typeErrors(files: readonly string[]): string {
  const configs = files.map(
    (file) => ts.findConfigFile(dirname(file), ts.sys.fileExists) ?? join(ROOT, 'tsconfig.json'),
  );
  const diagnostics = [...new Set(configs)].flatMap((config) =>
    diagnose(
      files.filter((_, index) => configs[index] === config),
      optionsIn(config),
    ),
  );
  return ts.formatDiagnostics(diagnostics, FORMAT);
}

function diagnose(files: readonly string[], options: ts.CompilerOptions): ts.Diagnostic[] {
  // Source must not compile thanks to the globals of tests.
  const types = options.types?.filter((name) => name !== 'jest');
  const program = ts.createProgram(files, { ...options, types });
  return [
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...files
      .map((name) => program.getSourceFile(name))
      .flatMap((file) => [
        ...program.getSyntacticDiagnostics(file),
        ...program.getSemanticDiagnostics(file),
      ]),
  ];
}
