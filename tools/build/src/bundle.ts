import { basename } from 'node:path';
import { rollup, type InputOptions } from 'rollup';
import { publishFiles } from './publish-files.js';
import { resolveWorkspace, transpile } from './typescript-plugin.js';

// TypeScript's decorator shims read a top-level `this`.
const HARMLESS = ['THIS_IS_UNDEFINED', 'UNUSED_EXTERNAL_IMPORT', 'EMPTY_BUNDLE'];

/** How every bundle of the workspace is read. A warning fails the build. */
export const bundleOptions = {
  plugins: [resolveWorkspace, transpile],
  onLog: (level, log, report) => {
    if (!HARMLESS.includes(log.code ?? '')) report(level === 'warn' ? 'error' : level, log);
  },
} satisfies InputOptions;

/** Bundles `entry` into one ES module in `directory`, and gives the files that went into it. */
export async function bundle(entry: string, directory: string): Promise<string[]> {
  await using build = await rollup({ ...bundleOptions, input: entry });
  const { output } = await build.generate({
    format: 'es',
    dir: directory,
    entryFileNames: `${basename(entry, '.ts')}.js`,
    inlineDynamicImports: true,
    sourcemap: true,
  });
  publishFiles(directory, output);
  return build.watchFiles;
}
