import { BASE_TSCONFIG, isExternal } from './paths.js';
import { publishFiles } from './publish-files.js';

/**
 * Bundles `entry` into one ES module in `directory`. A warning fails the build.
 * @param {string} entry
 * @param {string} directory
 * @returns {Promise<void>}
 */
export async function bundle(entry, directory) {
  // Jest loads this module too, and must not load native code with it.
  const { build } = await import('rolldown');
  const { output } = await build({
    input: entry,
    platform: 'node',
    tsconfig: BASE_TSCONFIG,
    transform: { target: 'node20.19' },
    external: (id) => isExternal(id) && !id.startsWith('@oxc-project/runtime'),
    checks: { circularDependency: true, pluginTimings: false },
    onLog: (level, log, report) => report(level === 'warn' ? 'error' : level, log),
    write: false,
    // Stored messages and history carry the names of classes.
    output: { dir: directory, codeSplitting: false, keepNames: true, sourcemap: true },
  });
  publishFiles(directory, output);
}
