import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Fault, type Faults } from './faults.js';

const MAX_FILE_BYTES = 50_000_000;

// Workbooks are among them, so that one is refused instead of passed over.
const TABLE_FILE = /\.(csv|tsv|tab|txt|xlsx?|ods)$/i;
const NOT_DATA = /^(readme|licen[cs]e|notice)\b/i;

/** The files to read, each once. A folder gives its table files, and a note for everything else. */
export function findFiles(paths: readonly string[], faults: Faults, notes: string[]): string[] {
  const files = new Map<string, string>();
  for (const path of paths) {
    faults.attempt(() => {
      const folder = onDisk(path, () => statSync(path)).isDirectory();
      for (const file of folder ? tableFilesIn(path, notes) : [path]) {
        const regular = onDisk(file, () => statSync(file)).isFile();
        if (!regular)
          throw new Fault({ file }, 'This is not a regular file. Save the data to one.');
        files.set(realpathSync(file), file);
      }
    });
  }
  return [...files.values()];
}

export function readBytes(file: string): Buffer {
  if (onDisk(file, () => statSync(file)).size > MAX_FILE_BYTES) {
    throw new Fault({ file }, `A file may have at most ${MAX_FILE_BYTES / 1e6} MB. Split it.`);
  }
  return onDisk(file, () => readFileSync(file));
}

function tableFilesIn(folder: string, notes: string[]): string[] {
  const files: string[] = [];
  const entries = onDisk(folder, () => readdirSync(folder, { withFileTypes: true }));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    // Hidden files, and the lock files of Excel.
    if (/^(\.|~\$)/.test(entry.name)) continue;
    if (entry.isDirectory()) notes.push(`Not used: ${path} (name a folder to import it).`);
    else if (TABLE_FILE.test(entry.name) && !NOT_DATA.test(entry.name)) files.push(path);
    else notes.push(`Not used: ${path} (not a table).`);
  }
  if (files.length === 0) throw new Fault({ file: folder }, 'This folder has no CSV file.');
  return files;
}

function onDisk<T>(file: string, access: () => T): T {
  try {
    return access();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Fault({ file }, code === 'ENOENT' ? 'There is no such file or folder.' : message);
  }
}
