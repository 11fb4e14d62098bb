import { sourceOf } from '@tools/build';

export interface Manifest {
  readonly name: string;
  readonly exports: Readonly<Record<string, unknown>>;
}

/** The source file of each of the manifest's `exports`, by the name of its bundle. */
export function entryPoints({ name, exports }: Manifest): Record<string, string> {
  const subpaths = Object.keys(exports).filter((subpath) => subpath !== './package.json');
  return Object.fromEntries(
    subpaths.map((subpath) => {
      const specifier = name + subpath.slice(1);
      const source = sourceOf(specifier);
      if (!source) throw new Error(`Add "${specifier}" to the paths of tsconfig.base.json.`);
      return [subpath.slice(2) || 'index', source];
    }),
  );
}
