import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createTestDatabase, itOnServer } from '@tools/postgres';
import { parsePage } from './page.js';

const block = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;
const excerpt = (code) => `<!-- from: LICENSE -->\n\n${block(code)}`;

const SAMPLES = {
  'throws.md':
    block('const n = await Promise.resolve(41);') + block('throw new Error(`${n + 1}`);'),
  'wrong.md': excerpt('MIT License') + excerpt('BSD License') + block('const n: number = "";'),
};
const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, ...parsePage(readFileSync(path, 'utf8')) }))
  .filter(({ module, excerpts }) => module || excerpts.length > 0);

let scratch, compiled;

beforeAll(() => {
  // Inside the repository, so that packages resolve.
  mkdirSync('dist', { recursive: true });
  scratch = mkdtempSync(resolve('dist/docs-'));
  for (const [name, text] of Object.entries(SAMPLES)) writeFileSync(join(scratch, name), text);
  const paths = [
    ...pages.map(({ path }) => path),
    ...Object.keys(SAMPLES).map((name) => join(scratch, name)),
  ];
  const args = ['--import=tsx', 'tools/docs/bin/compile-pages.ts', scratch, ...paths];
  compiled = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}, 300_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** What is wrong with a page, as text. */
function check(page, url?) {
  const { problems, script } = compiled[page];
  if (!script) return problems;
  const { status, error, stderr } = spawnSync(process.execPath, ['--enable-source-maps', script], {
    cwd: mkdtempSync(join(scratch, 'run-')),
    env: { ...process.env, DATABASE_URL: url },
    encoding: 'utf8',
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
  if (error) return `It did not finish. Does it close what it opens? ${error.message}\n${stderr}`;
  return status === 0 ? '' : `It failed when run:\n${stderr.replaceAll(/\S+page-\d+\.ts/g, page)}`;
}

describe('the manual', () => {
  for (const { path, needsServer } of pages) {
    (needsServer ? itOnServer : it)(
      `has examples that work in ${path}`,
      async () => {
        const database = await createTestDatabase();
        try {
          expect(check(path, database.url)).toBe('');
        } finally {
          await database.drop();
        }
      },
      180_000,
    );
  }
});

describe('the check of a page', () => {
  it('runs the blocks as one module, and fails when that throws', () => {
    expect(check(join(scratch, 'throws.md'))).toContain('Error: 42');
  });

  it('reports a type error and a stale excerpt at their lines, and accepts a true excerpt', () => {
    const problems = check(join(scratch, 'wrong.md'));
    expect(problems.match(/wrong\.md\(\d+/g)).toEqual(['wrong.md(9', 'wrong.md(12']);
  });
});
