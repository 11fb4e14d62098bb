import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { bundle } from './bundle.js';
import { ROOT } from './compiler-options.js';
import { sourceFiles, type Built } from './record-build.js';

/** The folder of every app and library. */
export function allProjects(): string[] {
  return sourceFiles(['apps', 'libs'], ['.json'])
    .filter((file) => file.endsWith('/project.json'))
    .map((file) => relative(ROOT, dirname(file)));
}

/** Builds the project in a folder: with Vite if it has a configuration for that, or as one module. */
export async function buildProject(project: string, directory: string): Promise<Built> {
  if (existsSync(join(ROOT, project, 'vite.config.ts'))) return buildPages(project, directory);
  for (const name of ['main', 'index']) {
    const entry = join(ROOT, project, `src/${name}.ts`);
    if (existsSync(entry))
      return { inputs: await bundle(entry, directory), outputs: [`${name}.js`] };
  }
  throw new Error(
    "It has no src/main.ts, src/index.ts or vite.config.ts. Name a project's folder.",
  );
}

function buildPages(project: string, directory: string): Built {
  const vite = ['node_modules/vite/bin/vite.js', 'build', project, '--logLevel=warn'];
  const env = { ...process.env, NODE_ENV: 'production' };
  execFileSync(process.execPath, [...vite, `--outDir=${directory}`, '--emptyOutDir'], {
    cwd: ROOT,
    env,
    stdio: 'inherit',
  });
  const outputs = readdirSync(directory, { recursive: true, encoding: 'utf8' });
  return {
    inputs: sourceFiles([project]),
    outputs: outputs.filter((file) => statSync(join(directory, file)).isFile()),
  };
}
