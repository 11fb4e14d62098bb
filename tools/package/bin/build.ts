// Copies the compiled package to dist/package. Nx empties a folder to restore it from its cache,
// and another command may be packing this one.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { publishFiles, ROOT } from '@tools/build';

const [from, to] = [join(ROOT, 'dist/tools/package'), join(ROOT, 'dist/package')];
const names = readdirSync(from);
publishFiles(
  to,
  names.map((fileName) => ({ fileName, source: readFileSync(join(from, fileName)) })),
);
for (const name of readdirSync(to)) if (!names.includes(name)) rmSync(join(to, name));
