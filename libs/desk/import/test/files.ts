import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';

export type Files = Record<string, string | Uint8Array>;
export type Rows = string[][];

const HERE = fileURLToPath(new URL('.', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'import-test-'));
afterAll(() => rmSync(root, { recursive: true }));

/** A file per table: 3 orders, 4 lines, revenue 6278.875. */
export const shop: Record<string, string> = Object.fromEntries(
  readdirSync(join(HERE, 'shop')).map((name) => [
    name,
    readFileSync(join(HERE, 'shop', name), 'utf8'),
  ]),
);

/** A flat file: 4 invoices, 6 lines, revenue 1499420.538. */
export const invoices = readFileSync(join(HERE, 'invoices/december.csv'), 'utf8');

export const HEADER = invoices.slice(0, invoices.indexOf('\n'));

/** A new folder with these files in it. */
export function folder(files: Files): string {
  const path = mkdtempSync(join(root, 'files-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

export const rowsOf = (text: string): Rows => parse(text);

export function csv(rows: Rows, delimiter = ','): string {
  const cell = (text: string) =>
    text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  return rows.map((row) => `${row.map(cell).join(delimiter)}\n`).join('');
}

/** Flat rows without a header. Each invoice has `lines` lines, and is worth 1.5 times their sum. */
export function manyRows(count: number, lines: number): string[] {
  return Array.from({ length: count * lines }, (_, index) => {
    const [invoice, line] = [Math.floor(index / lines), index % lines];
    return `${100000 + invoice},P${line},Product number ${line},${line + 1},2024-12-01 08:00:00,1.5,${invoice % 7},Norway`;
  });
}

export const flat = (...rows: string[]): string => [HEADER, ...rows, ''].join('\n');
