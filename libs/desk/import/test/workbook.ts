import { strToU8, zipSync } from 'fflate';
import type { Rows } from './files.js';

const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** An .xlsx as a spreadsheet saves it: numbers and dates typed, texts shared, no empty cells. A cell that starts with `<c` is XML. */
export function workbook(sheets: Record<string, Rows>, { from1904 = false } = {}): Uint8Array {
  const texts: string[] = [];
  function cell(text: string, reference: string): string {
    if (text === '') return '';
    if (text.startsWith('<c')) return text.replace('<c', `<c r="${reference}"`);
    if (/^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)) {
      return `<c r="${reference}"><v>${Number(text).toPrecision(17)}</v></c>`;
    }
    if (/^\d{4}-\d\d-\d\d /.test(text)) {
      const days = Date.parse(`${text}Z`) / 86_400_000 + (from1904 ? 24_107 : 25_569);
      return `<c r="${reference}" s="1"><v>${days}</v></c>`;
    }
    return `<c r="${reference}" t="s"><v>${texts.push(text) - 1}</v></c>`;
  }
  const row = (cells: string[], index: number) =>
    `<row r="${index + 1}">${cells.map((text, column) => cell(text, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`;

  const names = Object.keys(sheets);
  const link = (id: string, type: string) =>
    `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${id}.xml"/>`;
  const parts = {
    ...Object.fromEntries(
      names.map((name, index) => [
        `xl/s${index}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook xmlns:r="${RELATION}"><workbookPr date1904="${from1904}"/><sheets>${names.map((name, index) => `<sheet name="${name}" r:id="s${index}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, index) => link(`s${index}`, 'worksheet')).join('')}${link('texts', 'sharedStrings')}${link('styles', 'styles')}</Relationships>`,
    'xl/texts.xml': `<sst>${texts.map((text) => `<si><t>${escape(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/><numFmt numFmtId="165" formatCode="0.00 &quot;dollars&quot;;[Red]-0.00"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])),
  );
}
