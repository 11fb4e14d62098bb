// Checks the examples of one Markdown page: excerpts against their source, the rest by running it.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bundle, ROOT } from '@tools/build';
import { typeErrors } from '@tools/build/typescript';
import { isExcerptOf, parsePage, type Excerpt } from '../src/page.js';

const RUN_TIMEOUT_MS = 120_000;

const page = process.argv[2] ?? '';
const { module, excerpts } = parsePage(readFileSync(page, 'utf8'));

const problems = excerpts.map(checkExcerpt).join('') + (module ? await checkModule() : '');
process.stderr.write(problems);
process.exitCode = problems ? 1 : 0;

function checkExcerpt({ line, source, code }: Excerpt): string {
  const path = join(ROOT, source);
  if (existsSync(path) && isExcerptOf(code, readFileSync(path, 'utf8'))) return '';
  return `${page}(${line}): this block is not in ${source}.\n`;
}

async function checkModule(): Promise<string> {
  // Inside the repository, so that packages resolve.
  mkdirSync(join(ROOT, 'dist'), { recursive: true });
  const scratch = mkdtempSync(join(ROOT, 'dist/docs-'));
  const entry = join(scratch, 'page.ts');
  try {
    writeFileSync(entry, `${module}export {};\n`);
    const problem = typeErrors([entry]) || (await run(entry, scratch));
    return problem.replaceAll(entry, page).replaceAll(relative(ROOT, entry), page);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function run(entry: string, cwd: string): Promise<string> {
  await bundle(entry, cwd);
  const { status, error, stderr } = spawnSync(
    process.execPath,
    ['--enable-source-maps', 'page.js'],
    {
      cwd,
      encoding: 'utf8',
      timeout: RUN_TIMEOUT_MS,
      killSignal: 'SIGKILL',
    },
  );
  if (error)
    return `${page} did not finish. Does it close what it opens? ${error.message}\n${stderr}`;
  return status === 0 ? '' : `${page} failed when run:\n${stderr}`;
}
