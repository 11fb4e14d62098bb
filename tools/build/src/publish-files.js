import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Writes each file whole or not at all, so that a build can run beside another, or beside a reader.
 * @param {string} directory
 * @param {readonly ({ fileName: string } & ({ code: string } | { source: string | Uint8Array }))[]} files
 * @returns {void}
 */
export function publishFiles(directory, files) {
  mkdirSync(directory, { recursive: true });
  for (const file of files) {
    const path = join(directory, file.fileName);
    const draft = `${path}.${process.pid}.draft`;
    writeFileSync(draft, 'code' in file ? file.code : file.source);
    renameSync(draft, path);
  }
}
