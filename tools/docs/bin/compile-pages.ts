// Takes a folder and Markdown pages. Checks each page's excerpts and types, bundles its examples
// into the folder, and prints what came of each. One process, since most declarations are shared.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bundle, ROOT } from '@tools/build';
import { typeErrors } from '@tools/build/typescript';
import { isExcerptOf, parsePage, type Excerpt } from '../src/page.js';

const [folder = '', ...pages] = process.argv.slice(2);

const compiled: Record<string, { problems: string; script?: string }> = {};
for (const [index, page] of pages.entries()) {
  const { module, excerpts } = parsePage(readFileSync(page, 'utf8'));
  const entry = join(folder, `page-${index}.ts`);
  writeFileSync(entry, `${module}export {};\n`);
  const problems =
    excerpts.map((excerpt) => checkExcerpt(page, excerpt)).join('') +
    (module && typeErrors([entry]).replaceAll(relative(ROOT, entry), page));
  compiled[page] = { problems };
  if (module && !problems) {
    await bundle(entry, folder);
    compiled[page].script = entry.replace(/ts$/, 'js');
  }
}
console.log(JSON.stringify(compiled));

function checkExcerpt(page: string, { line, source, code }: Excerpt): string {
  const path = join(ROOT, source);
  if (existsSync(path) && isExcerptOf(code, readFileSync(path, 'utf8'))) return '';
  return `${page}(${line}): this block is not in ${source}.\n`;
}
