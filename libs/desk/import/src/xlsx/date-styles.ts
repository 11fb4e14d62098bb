import type { ZipEntry } from '../files/zip.js';
import { visit } from './xml.js';

// The ids of the built-in formats for dates and times, with the East Asian ones.
const BUILT_IN = /^(1[4-9]|2[0-2]|2[7-9]|3[0-6]|4[5-7]|5[0-8])$/;
const NOT_A_FIELD = /"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi;

/** For each style of a workbook, whether it shows a number as a date. */
export async function readDateStyles(styles: ZipEntry | undefined): Promise<boolean[]> {
  const formats = new Map<string, string>();
  const dates: boolean[] = [];
  let inCellStyles = false;
  await visit(styles, {
    open(tag, { numFmtId = '0', formatCode = '' }) {
      if (tag === 'numFmt') formats.set(numFmtId, formatCode.slice(0, 255));
      else if (tag === 'cellXfs') inCellStyles = true;
      else if (tag === 'xf' && inCellStyles) {
        const code = formats.get(numFmtId)?.replace(NOT_A_FIELD, '');
        dates.push(code === undefined ? BUILT_IN.test(numFmtId) : /[ymdhs]/i.test(code));
      }
    },
    close(tag) {
      if (tag === 'cellXfs') inCellStyles = false;
    },
  });
  return dates;
}
