import { createHash } from 'node:crypto';
import { csvGrid } from '../csv/csv-grid.js';
import { Fault } from '../run/faults.js';
import type { Run } from '../run/run.js';
import type { Grid } from '../sheets/grid.js';
import { isWorkbook, openWorkbook } from '../xlsx/workbook.js';
import { findFiles, type ImportSource } from './find-files.js';
import { reading, startOf, type InputFile } from './input-file.js';
import { copyOut, gunzip, untar, unzip } from './unpack.js';
import { openZip } from './zip.js';

const MAX_DEPTH = 3;
const SAVE_AGAIN = 'Save it as .xlsx or CSV.';

const UNREADABLE: readonly (readonly [start: RegExp, message: string])[] = [
  [/^d0cf11e0/, `This is an old .xls workbook, or one with a password. ${SAVE_AGAIN}`],
  [/^25504446/, `This is a PDF. Export the table itself. ${SAVE_AGAIN}`],
  [
    /^(425a683|fd377a58|28b52ffd|377abcaf|52617221)/,
    'This kind of archive cannot be read. Unpack it, or pack it as .zip or .tar.gz.',
  ],
];

/** Every text table and worksheet in the sources. A file is known by its content. */
export async function findGrids(sources: readonly ImportSource[], run: Run): Promise<Grid[]> {
  const grids: Grid[] = [];
  const digests = new Set<string>();

  async function visit(files: readonly InputFile[], depth: number): Promise<void> {
    for (const file of files) {
      await reading(file.name, () => open(file, depth)).catch(run.faults.absorb);
    }
  }

  async function open(file: InputFile, depth: number): Promise<void> {
    const place = { file: file.name };
    if (depth > MAX_DEPTH) throw new Fault(place, 'This is packed too many times. Unpack it.');
    // What comes out of an archive was counted on its way out.
    if (depth === 0) run.countBytes(file.name, file.size);
    if (file.size > 0 && run.options.overlap !== 'add' && (await isCopy(file))) return;

    const start = await startOf(file.open());
    const mark = start.toString('hex', 0, 4);
    const refusal = UNREADABLE.find(([pattern]) => pattern.test(mark));
    if (refusal) throw new Fault(place, refusal[1]);
    if (isTar(start)) return visit(await untar(file.name, file.open(), run), depth + 1);
    if (mark.startsWith('1f8b')) {
      const files = isTar(await startOf(gunzip(file)))
        ? await untar(file.name, gunzip(file), run)
        : [await copyOut(file.name, gunzip(file), run)];
      return visit(files, depth + 1);
    }
    if (mark !== '504b0304') return void grids.push(await csvGrid(file, run));

    const entries = await openZip(file);
    if (isWorkbook(entries)) grids.push(...(await openWorkbook(file.name, entries, run)));
    else if (entries.has('mimetype') || entries.has('[Content_Types].xml')) {
      throw new Fault(place, `This kind of document cannot be read. ${SAVE_AGAIN}`);
    } else await visit(await unzip(file.name, entries, run), depth + 1);
  }

  async function isCopy(file: InputFile): Promise<boolean> {
    const hash = createHash('sha256');
    for await (const chunk of file.open()) hash.update(chunk);
    const digest = hash.digest('hex');
    const copy = digests.has(digest);
    if (copy) run.notes.add('Counted once, as an exact copy of another file.', file.name);
    digests.add(digest);
    return copy;
  }

  await visit(await findFiles(sources, run), 0);
  return grids;
}

function isTar(start: Buffer): boolean {
  return /^ustar( {2})?\0/.test(start.toString('latin1', 257, 265));
}
