import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Fault } from '../run/faults.js';
import type { Run } from '../run/run.js';
import { fileOnDisk, reading, type InputFile } from './input-file.js';

/** A file or a folder. `name` stands for the path in messages, as for an upload. */
export type ImportSource = string | { readonly path: string; readonly name: string };

// Formats that cannot be read are among them, so that one is refused instead of passed over.
const DATA_FILE = /\.(csv|tsv|tab|psv|txt|dat|xls[xmb]?|ods|zip|tar|t?gz|bz2|xz|zst|7z|rar)$/i;
const ABOUT_THE_DATA = /(^|[/\\])(readme|licen[cs]e|notice)\b[^/\\]*$/i;
// With the lock files of Excel, and what macOS adds to an archive.
const HIDDEN = /(^|\/)(\.(?!\.?\/)|~\$|__MACOSX\/)/;

/** The files among the sources and in their folders, at any depth, each once. */
export async function findFiles(sources: readonly ImportSource[], run: Run): Promise<InputFile[]> {
  const files: InputFile[] = [];
  const seen = new Set<string>();

  async function visit(path: string, name: string): Promise<void> {
    const real = await realpath(path);
    if (seen.has(real) || run.skips(name)) return;
    seen.add(real);
    run.countFile(name);
    const stats = await stat(real);
    if (stats.isFile()) return void files.push(fileOnDisk(name, real, stats.size));
    if (!stats.isDirectory()) {
      throw new Fault({ file: name }, 'This is not a regular file. Save the data to one.');
    }
    for (const entry of (await readdir(real)).sort()) {
      const child = join(real, entry);
      const folder = (await stat(child).catch(() => undefined))?.isDirectory();
      const wanted = folder ? !HIDDEN.test(`${entry}/`) : holdsData(name, entry, run);
      if (wanted) await attempt(child, join(name, entry));
    }
  }

  const attempt = (path: string, name: string): Promise<void> =>
    reading(name, () => visit(path, name)).catch(run.faults.absorb);

  for (const source of sources) {
    const { path, name } = typeof source === 'string' ? { path: source, name: source } : source;
    await attempt(path, name);
  }
  return files;
}

/** Whether a file in a folder or an archive is worth opening. One that is not gets a note. */
export function holdsData(parent: string, path: string, run: Run): boolean {
  if (HIDDEN.test(path)) return false;
  if (DATA_FILE.test(path) && !ABOUT_THE_DATA.test(path)) return true;
  run.notes.add('Not used, since it is not named like a table.', join(parent, path));
  return false;
}
