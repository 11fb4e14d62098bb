import ts from 'typescript';
import { compilerOptions, ROOT } from './compiler-options.js';

const FORMAT: ts.FormatDiagnosticsHost = {
  getCurrentDirectory: () => ROOT,
  getCanonicalFileName: (name) => name,
  getNewLine: () => '\n',
};

/** The type errors in these files, as text. Errors in what they import are left to its project. */
export function typeErrors(files: readonly string[]): string {
  const program = ts.createProgram(files, {
    ...compilerOptions,
    allowJs: true,
    checkJs: true,
    configFilePath: `${ROOT}/tsconfig.base.json`,
  });
  const diagnostics = [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()];
  for (const file of files.map((name) => program.getSourceFile(name))) {
    diagnostics.push(
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    );
  }
  return ts.formatDiagnostics(diagnostics, FORMAT);
}
