import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

type File = { fileName: string } & ({ code: string } | { source: string | Uint8Array });

/** Writes each file whole or not at all, so that a build can run beside another, or beside a reader. */
export function publishFiles(directory: string, files: readonly File[]): void {
  mkdirSync(directory, { recursive: true });
  for (const file of files) {
    const path = join(directory, file.fileName);
    const draft = `${path}.${process.pid}.draft`;
    writeFileSync(draft, 'code' in file ? file.code : file.source);
    renameSync(draft, path);
  }
}
