import { posix } from 'node:path';
import type { ZipEntry } from '../files/zip.js';
import { Fault } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { Run } from '../run/run.js';
import { tidy, type Grid } from '../sheets/grid.js';
import { readDateStyles } from './date-styles.js';
import { worksheetGrid, type Workbook } from './worksheet.js';
import { RichText, visit } from './xml.js';

type Entries = ReadonlyMap<string, ZipEntry>;

interface Part {
  readonly type: string;
  readonly entry: ZipEntry | undefined;
}

export function isWorkbook(entries: Entries): boolean {
  return entries.has('xl/workbook.xml');
}

/** The worksheets of an .xlsx file, hidden ones too. */
export async function openWorkbook(file: string, entries: Entries, run: Run): Promise<Grid[]> {
  for (const { size } of entries.values()) run.countBytes(file, size);
  const parts = await readParts(entries);
  const ofType = (type: string): ZipEntry | undefined =>
    [...parts.values()].find((part) => part.type === type)?.entry;

  const sheets: { name: string; part: Part | undefined }[] = [];
  let from1904 = false;
  await visit(entries.get('xl/workbook.xml'), {
    open(tag, attributes) {
      if (tag === 'workbookPr') from1904 = /^(1|true)$/.test(attributes['date1904'] ?? '');
      if (tag !== 'sheet') return;
      const name = `${file}/${attributes['name']}`;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      run.countFile(name);
      sheets.push({ name, part: parts.get(id ?? '') });
    },
  });
  const workbook: Workbook = {
    from1904,
    texts: await readTexts(file, ofType('sharedStrings')),
    dateStyles: await readDateStyles(ofType('styles')),
  };
  return sheets.flatMap(({ name, part }) => {
    if (!part?.entry) throw new Error(`${name} is missing`);
    if (part.type !== 'worksheet' || run.skips(name)) return [];
    return worksheetGrid(name, part.entry, workbook);
  });
}

async function readParts(entries: Entries): Promise<Map<string, Part>> {
  const parts = new Map<string, Part>();
  await visit(entries.get('xl/_rels/workbook.xml.rels'), {
    open(_tag, { Id, Type = '', Target = '' }) {
      const path = posix.resolve('/xl', Target).slice(1);
      if (Id) parts.set(Id, { type: posix.basename(Type), entry: entries.get(path) });
    },
  });
  return parts;
}

async function readTexts(file: string, entry: ZipEntry | undefined): Promise<string[]> {
  const limit = IMPORT_LIMITS.workbookTextBytes;
  if (entry && entry.size > limit) {
    throw new Fault({ file }, `A workbook has at most ${limit / 1e6} MB of text. Save it as CSV.`);
  }
  const texts: string[] = [];
  const rich = new RichText();
  await visit(entry, {
    open: (tag) => rich.open(tag),
    close: (tag, text) => (tag === 'si' ? texts.push(tidy(rich.take())) : rich.close(tag, text)),
  });
  return texts;
}
