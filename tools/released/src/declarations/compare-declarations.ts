import { readFileSync } from 'node:fs';
import { join, normalize } from 'node:path';
import ts from 'typescript';
import type { Pair } from '../pair.js';
import { shortest, TypeComparison } from './compare-types.js';
import { Shapes } from './shapes.js';

interface Declarations {
  readonly shapes: Shapes;
  /** The declaration file of each entry point. */
  readonly entries: ReadonlyMap<string, string>;
}

const LIB = ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'];
const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.Node20,
  target: ts.ScriptTarget.ES2022,
  strict: true,
  types: [],
};

/** Each export, option, member or value that the released package declares and today's does not. */
export function lostDeclarations(packages: Pair<string>, lib = LIB): string[] {
  const [released, today] = [read(packages.released, lib), read(packages.today, lib)];
  const comparison = new TypeComparison({ released: released.shapes, today: today.shapes });
  const losses = [...released.entries].flatMap(([entry, file]) => {
    const before = released.shapes.exportsOf(file);
    if (before.size === 0) return `${entry} of the release has no declarations to compare`;
    const now = today.shapes.exportsOf(today.entries.get(entry) ?? '');
    return [...before].flatMap(([name, type]) => {
      const current = now.get(name);
      const findings = current ? comparison.losses(type, current) : [' is gone'];
      return findings.map((finding) => `${entry}: ${name}${finding}`);
    });
  });
  return shortest(losses).sort();
}

function read(folder: string, lib: string[]): Declarations {
  const { name, exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
    name: string;
    exports: Record<string, unknown>;
  };
  const entries = new Map<string, string>();
  for (const subpath of Object.keys(exports).filter((each) => each !== './package.json')) {
    const entry = name + subpath.slice(1);
    const importer = join(folder, 'importer.mts');
    const { resolvedModule } = ts.resolveModuleName(
      entry,
      importer,
      OPTIONS,
      ts.sys,
      undefined,
      undefined,
      ts.ModuleKind.ESNext,
    );
    entries.set(entry, resolvedModule?.resolvedFileName ?? '');
  }
  const program = ts.createProgram([...entries.values()], { ...OPTIONS, lib });
  return { entries, shapes: new Shapes(program, (file) => normalize(file).startsWith(folder)) };
}
