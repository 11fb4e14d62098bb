// Bundles the project in the given folder into the same path under dist/.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { describeBuild, RECORD } from '@tools/workspace/build-record';
import { bundle, publishFiles, ROOT } from '../src/index.js';

const project = process.argv[2] ?? '';
const name = ['main', 'index'].find((each) => existsSync(join(ROOT, project, `src/${each}.ts`)));
if (!name) {
  console.error(`"${project}" has no src/main.ts or src/index.ts. Name a project's folder.`);
  process.exit(2);
}

const started = Date.now();
const directory = join(ROOT, 'dist', project);
try {
  const builder = resolve(import.meta.dirname, '../src');
  const inputs = [
    ...(await bundle(join(ROOT, project, `src/${name}.ts`), directory)).sort(),
    ...readdirSync(builder).map((file) => join(builder, file)),
    join(ROOT, 'tsconfig.base.json'),
    join(ROOT, 'package-lock.json'),
  ];
  const files = [...inputs, join(directory, `${name}.js`)].map((file) => relative(ROOT, file));
  const record = describeBuild(ROOT, files);
  // A file that was saved during the build may be newer than the bundle.
  const raced = inputs.some((file) => {
    const { mtimeMs } = statSync(file);
    return mtimeMs > started && mtimeMs <= Date.now();
  });
  publishFiles(directory, [{ fileName: RECORD, source: raced ? '{}' : record }]);
} catch (error) {
  const { message, frame = '' } = error as Error & { frame?: string };
  console.error(`Cannot build ${project}: ${message}\n${frame}`);
  process.exitCode = 1;
}
