import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '@tools/build';
import type { Consumer } from './consumer.js';

const OUTPUT = 'Only 9 of jam left.\ntea: 7\njam: 9\n';
const FIXTURES = join(ROOT, 'tools/package/consumer');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Installs the package from `source` as a user would, and uses it in every supported way. */
export function checkInstall(consumer: Consumer, source: string, url: string | undefined): void {
  const node = (args: string[], env?: NodeJS.ProcessEnv): string => consumer.run('node', args, env);
  cpSync(FIXTURES, consumer.folder, { recursive: true });
  writeFileSync(join(consumer.folder, 'package.json'), '{ "private": true }');

  step('installs with nothing of the desk, and no peer', () => {
    consumer.install(source);
    checkContents(consumer);
    node(['entry-points.mjs', 'ambit-uow', 'ambit-uow/domain']);
  });

  step('has types under node16, from ESM and from CommonJS', () => {
    consumer.install(...pinned('typeorm', 'pg', '@electric-sql/pglite'));
    consumer.install(...pinned('typescript', '@types/node', 'jest'));
    compileQuickstart(consumer, 'module');
    compileQuickstart(consumer, 'commonjs');
  });

  for (const DATABASE_URL of url ? ['', url] : ['']) {
    const on = DATABASE_URL ? 'on PostgreSQL' : 'on PGlite';
    step(`runs the quickstart from ESM ${on}`, () => {
      assert.equal(node(['module/main.js'], { DATABASE_URL }), OUTPUT);
    });
    step(`runs the quickstart from CommonJS ${on}`, () => {
      const args = ['--no-experimental-require-module', 'commonjs/main.js'];
      assert.equal(node(args, { DATABASE_URL }), OUTPUT);
    });
    step(`runs the quickstart under Jest in CommonJS mode ${on}`, () => {
      const args = ['node_modules/jest/bin/jest.js', '--testRegex=quickstart.test.cjs'];
      node(args, { DATABASE_URL, EXPECTED_OUTPUT: OUTPUT });
    });
  }

  step('has one scope and one error brand in both formats', () => node(['both-formats.mjs']));

  step('loads every entry point in both formats', () => {
    consumer.install(...pinned(...Object.keys(manifest.peerDependencies)));
    const subpaths = Object.keys(manifest.exports).filter((path) => path !== './package.json');
    node(['entry-points.mjs', ...subpaths.map((path) => manifest.name + path.slice(1))]);
  });
}

function step(name: string, check: () => unknown): void {
  check();
  console.log(`  ok  ${name}`);
}

function pinned(...names: string[]): string[] {
  return names.map((name) => `${name}@${manifest.devDependencies[name]}`);
}

function checkContents(consumer: Consumer): void {
  const installed = join(consumer.folder, 'node_modules', manifest.name);
  const extra = readdirSync(installed).filter(
    (name) => !['LICENSE', 'README.md', 'package.json', 'dist', 'node_modules'].includes(name),
  );
  assert.deepEqual(extra, []);
  assert.deepEqual(readdirSync(join(installed, 'dist')), ['package']);

  const names = (json: string): string[] =>
    JSON.parse(json).map(({ name }: { name: string }) => name);
  const own = Object.keys(manifest.dependencies ?? {});
  const query = ['query', '.workspace > .prod', '--package-lock-only', '--prefix', ROOT];
  const forbidden = [
    ...names(consumer.run('npm', query)).filter((name) => !own.includes(name)),
    ...Object.keys(manifest.peerDependencies),
  ];
  const present = names(consumer.run('npm', ['query', '*']));
  assert.ok(present.includes(manifest.name));
  assert.deepEqual(
    present.filter((name) => forbidden.includes(name) || name.startsWith('@desk/')),
    [],
  );
}

function compileQuickstart(consumer: Consumer, type: 'module' | 'commonjs'): void {
  const folder = join(consumer.folder, type);
  const compilerOptions = { module: 'node16', target: 'es2022', strict: true, types: ['node'] };
  cpSync(join(ROOT, 'apps/quickstart/src'), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('.spec.ts'),
  });
  cpSync(join(FIXTURES, 'types.ts'), join(folder, 'types.ts'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  consumer.run('node', ['node_modules/typescript/bin/tsc', '--project', type]);
}
