// Builds the published package into dist/package, with one entry point for each of its `exports`.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { publishFiles, ROOT } from '@tools/build';
import { buildCode, buildTypes } from '../src/build-formats.js';
import { entryPoints } from '../src/entry-points.js';

const directory = join(ROOT, 'dist/package');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

const entries = entryPoints(manifest);
const files = [...(await buildCode(entries, declared, directory)), ...(await buildTypes(entries))];
publishFiles(directory, files);

const current = new Set(files.map(({ fileName }) => fileName));
for (const name of readdirSync(directory)) {
  if (!current.has(name) && !name.endsWith('.draft'))
    rmSync(join(directory, name), { force: true });
}
