import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTestDatabase, itOnServer } from '@tools/postgres';
import { parsePage } from './page.js';

function check(page, url) {
  const args = ['--import=tsx', 'tools/docs/bin/check-page.ts', page];
  const env = { ...process.env, DATABASE_URL: url };
  const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
  return { status, stderr };
}

describe('the manual', () => {
  const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];

  for (const page of pages.filter((path) => path.endsWith('.md') && existsSync(path))) {
    const { module, excerpts, needsServer } = parsePage(readFileSync(page, 'utf8'));
    if (!module && excerpts.length === 0) continue;

    (needsServer ? itOnServer : it)(
      `has examples that work in ${page}`,
      async () => {
        const database = await createTestDatabase();
        try {
          expect(check(page, database.url)).toEqual({ status: 0, stderr: '' });
        } finally {
          await database.drop();
        }
      },
      180_000,
    );
  }
});

describe('the check of a page', () => {
  const block = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;
  const excerpt = (code) => `<!-- from: LICENSE -->\n\n${block(code)}`;

  function checkText(markdown) {
    const folder = mkdtempSync(join(tmpdir(), 'ambit-docs-'));
    writeFileSync(join(folder, 'page.md'), markdown);
    const result = check(join(folder, 'page.md'));
    rmSync(folder, { recursive: true });
    return result;
  }

  it('runs the blocks as one module, and fails when that throws', () => {
    const page =
      block('const n = await Promise.resolve(41);') + block('throw new Error(`${n + 1}`);');
    expect(checkText(page)).toEqual({ status: 1, stderr: expect.stringContaining('Error: 42') });
  });

  it('reports a type error and a stale excerpt at their lines, and accepts a true excerpt', () => {
    const page = excerpt('MIT License') + excerpt('BSD License') + block('const n: number = "";');
    const { status, stderr } = checkText(page);
    expect(status).toBe(1);
    expect(stderr.match(/page\.md\(\d+/g)).toEqual(['page.md(9', 'page.md(12']);
  });
});
