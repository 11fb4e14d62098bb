import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Folder, step } from '@tools/checks';
import { runJobs, type Jobs } from '../jobs.js';
import { compile } from './install.js';

interface PageReader {
  parsePage(markdown: string): { readonly module: string };
}

/** Compiles and runs the examples of the release's manual, unchanged, in the user's project. */
export async function checkManual(release: Folder, user: Folder): Promise<void> {
  // The release knows best which blocks of its pages are examples.
  const reader = pathToFileURL(join(release.path, 'tools/docs/src/page.ts'));
  const { parsePage } = (await import(reader.href)) as PageReader;
  const docs = readdirSync(join(release.path, 'docs')).map((name) => `docs/${name}`);
  const pages = ['README.md', ...docs]
    .filter((page) => page.endsWith('.md'))
    .map((page) => ({ page, name: basename(page, '.md'), ...parsePage(release.read(page)) }))
    .filter(({ module }) => module);
  assert.ok(pages.length > 0, "The release's manual has no examples.");

  await step("its manual's examples compile", () => {
    for (const { name, module } of pages)
      user.write(`manual/${name}/page.ts`, `${module}export {};\n`);
    return compile(user, 'manual', 'module', {
      extends: join(release.path, 'tsconfig.base.json'),
      compilerOptions: { paths: {}, noEmit: false },
    });
  });
  const jobs: Jobs = Object.fromEntries(
    pages.map(({ page, name }) => [
      `the examples of its ${page} run`,
      (url: string) =>
        new Folder(join(user.path, 'manual', name)).runAsync('node', ['page.js'], {
          DATABASE_URL: url,
        }),
    ]),
  );
  await runJobs(jobs);
}
