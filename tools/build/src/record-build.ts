import { statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describeBuild, RECORD } from '@tools/workspace/build-record';
import ts from 'typescript';
import { ROOT } from './compiler-options.js';
import { publishFiles } from './publish-files.js';

const NOT_SOURCE = [
  '**/*.spec.*',
  '**/test',
  '**/tests',
  '**/node_modules',
  '**/consumer',
  '**/templates',
];

/** The files in these folders of the repository, without tests and fixtures. */
export function sourceFiles(folders: readonly string[], extensions?: readonly string[]): string[] {
  return folders.flatMap((folder) =>
    ts.sys.readDirectory(join(ROOT, folder), extensions, NOT_SOURCE),
  );
}

export interface Built {
  /** Absolute paths. */
  readonly inputs: readonly string[];
  /** Relative to the build's directory. */
  readonly outputs: readonly string[];
}

/** Runs a build into `dist/<name>`, and notes what it read. A failure is printed, and sets the exit code. */
export async function recordBuild(
  name: string,
  build: (directory: string) => Built | Promise<Built>,
): Promise<void> {
  const started = Date.now();
  const directory = join(ROOT, 'dist', name);
  try {
    const source = recordOf(await build(directory), directory, started);
    publishFiles(directory, [{ fileName: RECORD, source }]);
  } catch (error) {
    const { message, frame = '' } = error as Error & { frame?: string };
    console.error(`Cannot build ${name}: ${message}\n${frame}`);
    process.exitCode = 1;
  }
}

function recordOf(built: Built, directory: string, started: number): string {
  const inputs = [
    ...built.inputs.toSorted(),
    ...sourceFiles(['tools/build']),
    join(ROOT, 'tsconfig.base.json'),
    join(ROOT, 'package-lock.json'),
  ];
  const files = [...inputs, ...built.outputs.map((file) => join(directory, file))];
  const record = describeBuild(
    ROOT,
    files.map((file) => relative(ROOT, file)),
  );
  // A file that was saved during the build may be newer than the bundle.
  const raced = inputs.some((file) => {
    const { mtimeMs } = statSync(file);
    return mtimeMs > started && mtimeMs <= Date.now();
  });
  return raced ? '{}' : record;
}
