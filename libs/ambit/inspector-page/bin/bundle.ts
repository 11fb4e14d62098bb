// Bundles the page's script into the core, which serves it. With --check it only compares.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const target = new URL(
  '../../core/src/features/inspector/page/script.generated.ts',
  import.meta.url,
);
const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('../src/main.ts', import.meta.url))],
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  write: false,
});
const text = `// Made by \`npm run inspector-page\` from libs/ambit/inspector-page. Do not edit.
export const SCRIPT: string = ${JSON.stringify(outputFiles[0]?.text)};
`;

if (!process.argv.includes('--check')) await writeFile(target, text);
else if (text !== (await readFile(target, 'utf8'))) {
  console.error("The inspector's script is out of date. Run `npm run inspector-page`.");
  process.exitCode = 1;
}
