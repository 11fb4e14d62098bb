import { isBuiltin } from 'node:module';
import { BASE_TSCONFIG, isExternal } from '@tools/build';
import {
  rollup,
  type LogHandlerWithDefault,
  type OutputOptions,
  type RollupBuild,
  type RollupOutput,
} from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { compileSource } from './compile-source.js';
import { importOutsideJest } from './import-outside-jest.js';

type Entries = Record<string, string>;
type Files = RollupOutput['output'][number][];

// TypeScript's decorator shims read a top-level `this`. Helper types stay private: the consumer's
// suite proves that users can name what they infer.
const HARMLESS = /THIS_IS_UNDEFINED|UNUSED_EXTERNAL_IMPORT|EMPTY_BUNDLE|private shared type/;

const onLog: LogHandlerWithDefault = (level, log, report) => {
  if (!HARMLESS.test(`${log.code} ${log.message}`)) report(level === 'warn' ? 'error' : level, log);
};

/** The ESM and CommonJS code. Entry points share chunks, so a format has each class only once. */
export async function buildCode(entries: Entries, declared: string[], dir: string): Promise<Files> {
  await using build = await rollup({ input: entries, onLog, plugins: [compileSource] });
  const files = [
    ...(await generate(build, 'js', { dir, format: 'es' })),
    ...(await generate(build, 'cjs', {
      dir,
      format: 'cjs',
      dynamicImportInCjs: false,
      plugins: [importOutsideJest],
    })),
  ];
  refuseUndeclared(files, declared);
  return files;
}

/** The declarations, once for each format. */
export async function buildTypes(entries: Entries): Promise<Files> {
  await using build = await rollup({
    input: entries,
    onLog,
    external: (id, importer) => Boolean(importer) && isExternal(id),
    plugins: [
      dts({
        tsconfig: BASE_TSCONFIG,
        compilerOptions: { composite: false, allowJs: false, checkJs: false },
      }),
    ],
  });
  return [
    ...(await generate(build, 'd.ts', { format: 'es' })),
    ...(await generate(build, 'd.cts', { format: 'es' })),
  ];
}

async function generate(
  build: RollupBuild,
  extension: string,
  options: OutputOptions,
): Promise<Files> {
  const { output } = await build.generate({
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `shared-[hash].${extension}`,
    generatedCode: 'es2015',
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    esModule: true,
    ...options,
  });
  return output;
}

function refuseUndeclared(files: Files, declared: readonly string[]): void {
  const known = [...declared, ...files.map(({ fileName }) => fileName)];
  const stray = files
    .flatMap((file) => (file.type === 'chunk' ? [...file.imports, ...file.dynamicImports] : []))
    .find((id) => !isBuiltin(id) && !known.some((name) => `${id}/`.startsWith(`${name}/`)));
  if (stray) throw new Error(`The package imports "${stray}". Declare it as a peer.`);
}
