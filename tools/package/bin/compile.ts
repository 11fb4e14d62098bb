// Compiles the package into dist/tools/package, with one entry point for each of its `exports`.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { publishFiles, ROOT } from '@tools/build';
import { buildCode, buildTypes } from '../src/build/build-formats.js';
import { entryPoints, manifest } from '../src/manifest.js';

const directory = join(ROOT, 'dist/tools/package');
const entries = Object.fromEntries(entryPoints.map(({ bundle, source }) => [bundle, source]));
const peers = Object.keys(manifest.peerDependencies);
const files = [...(await buildCode(entries, peers, directory)), ...(await buildTypes(entries))];
rmSync(directory, { recursive: true, force: true });
publishFiles(directory, files);
