import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, sourceOf } from '@tools/build';

/** Versions or ranges, by package name. */
export type Versions = Readonly<Record<string, string>>;

interface Manifest {
  readonly name: string;
  readonly exports: Readonly<Record<string, unknown>>;
  readonly peerDependencies: Versions;
  readonly devDependencies: Versions;
}

export interface EntryPoint {
  /** What users import, such as `ambit-uow/domain`. */
  readonly specifier: string;
  /** The name of its files in the package, with no extension. */
  readonly bundle: string;
  readonly source: string;
}

export const manifest: Manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

export const entryPoints: readonly EntryPoint[] = Object.keys(manifest.exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => {
    const specifier = manifest.name + subpath.slice(1);
    const source = sourceOf(specifier);
    if (!source) throw new Error(`Add "${specifier}" to the paths of tsconfig.base.json.`);
    return { specifier, bundle: subpath.slice(2) || 'index', source };
  });
