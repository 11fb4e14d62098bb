import ts from 'typescript';
import { BASE_TSCONFIG, ROOT } from './paths.js';

const { config } = ts.readConfigFile(BASE_TSCONFIG, ts.sys.readFile);

/** The options in `tsconfig.base.json`, for files that are compiled outside their project. */
export const compilerOptions: ts.CompilerOptions = {
  ...ts.parseJsonConfigFileContent({ ...config, files: [] }, ts.sys, ROOT).options,
  composite: false,
  outDir: undefined,
  tsBuildInfoFile: undefined,
};

// Parsing the packages' declarations takes most of the time, so all checks share them.
const parsed = new Map<string, ts.SourceFile | undefined>();
const plainHost = ts.createCompilerHost(compilerOptions);
const host: ts.CompilerHost = {
  ...plainHost,
  getCurrentDirectory: () => ROOT,
  jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
  getSourceFile(name, language) {
    if (!parsed.has(name)) parsed.set(name, plainHost.getSourceFile(name, language));
    return parsed.get(name);
  },
};

/** The type errors in these files, as text. Errors in what they import are left to its project. */
export function typeErrors(files: readonly string[]): string {
  const program = ts.createProgram(files, compilerOptions, host);
  const diagnostics = files.flatMap((name) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(name)),
  );
  return ts.formatDiagnostics(diagnostics, host);
}
