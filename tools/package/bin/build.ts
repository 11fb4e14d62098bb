// Builds the published package into dist/package, with one entry point for each of its `exports`.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { publishFiles, recordBuild, ROOT, sourceFiles } from '@tools/build';
import { buildCode, buildTypes } from '../src/build/build-formats.js';
import { entryPoints, manifest } from '../src/manifest.js';

await recordBuild('package', async (directory) => {
  const entries = Object.fromEntries(entryPoints.map(({ bundle, source }) => [bundle, source]));
  const peers = Object.keys(manifest.peerDependencies);
  const files = [...(await buildCode(entries, peers, directory)), ...(await buildTypes(entries))];
  publishFiles(directory, files);

  const outputs = files.map(({ fileName }) => fileName);
  for (const name of readdirSync(directory)) {
    if (!outputs.includes(name) && !name.endsWith('.draft')) {
      rmSync(join(directory, name), { force: true });
    }
  }
  const inputs = [
    ...sourceFiles(['libs/ambit', 'tools/package'], ['.ts']),
    join(ROOT, 'package.json'),
  ];
  return { inputs, outputs };
});
