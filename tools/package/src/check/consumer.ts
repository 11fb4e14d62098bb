import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '@tools/build';
import { Folder } from '@tools/checks';
import type { Versions } from '../manifest.js';

const FIXTURES = join(ROOT, 'tools/package/consumer');
const SOURCES = {
  quickstart: join(ROOT, 'apps/quickstart/src'),
  suite: join(FIXTURES, 'suite'),
  adoption: join(FIXTURES, 'adoption'),
  lean: join(FIXTURES, 'lean'),
};

export const FORMATS = ['module', 'commonjs'] as const;
export const RUNNERS = ['ESM', 'CommonJS', 'Jest in CommonJS mode'] as const;

type Format = (typeof FORMATS)[number];

/** Packs the checkout into an empty folder, and gives the tarball's path. */
export function packTarball(path: string): string {
  new Folder(path).run('npm', ['pack', ROOT]);
  return join(path, readdirSync(path)[0] ?? '');
}

/** A user's project, which starts empty. */
export class Consumer extends Folder {
  /** It installs packages at these `versions`, and runs them with the Node in `bin`. */
  constructor(
    path: string,
    private readonly versions: Versions,
    bin?: string,
  ) {
    super(path, bin);
    cpSync(FIXTURES, path, { recursive: true });
    this.write('package.json', { private: true });
  }

  /** Takes the names of packages in `versions`, and the path or URL of Ambit. */
  install(...packages: string[]): void {
    const pinned = (name: string): string =>
      name in this.versions ? `${name}@${this.versions[name]}` : name;
    this.run('npm', ['install', '--save-exact', ...packages.map(pinned)]);
  }

  /** Compiles these fixtures into the folder that is named for the format. */
  compile(format: Format, ...fixtures: (keyof typeof SOURCES)[]): void {
    const filter = (path: string): boolean => !path.endsWith('.spec.ts');
    for (const name of fixtures) {
      cpSync(SOURCES[name], join(this.path, format, name), { recursive: true, filter });
    }
    if (fixtures.includes('adoption') && this.versions['@nestjs/cqrs']?.startsWith('10.')) {
      const file = `${format}/adoption/app.module.ts`;
      this.write(file, this.read(file).replace('CqrsModule.forRoot()', 'CqrsModule'));
    }
    this.write(`${format}/package.json`, { type: format });
    const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true };
    this.tsc(format, { ...decorators, declaration: true, skipLibCheck: true });
  }

  /** Loads and type-checks these entry points in both formats, declarations included. */
  load(...specifiers: string[]): void {
    this.run('node', ['entry-points.mjs', ...specifiers]);
    const imports = specifiers.map((name, index) => `export * as entry${index} from '${name}';`);
    for (const extension of ['mts', 'cts'])
      this.write(`loads/all.${extension}`, imports.join('\n'));
    this.tsc('loads', { noEmit: true });
  }

  /** Runs the compiled suite on the empty database at `url`, or on PGlite. */
  runSuite(runner: (typeof RUNNERS)[number], url = ''): void {
    const env = { DATABASE_URL: url };
    if (runner === 'Jest in CommonJS mode') {
      const config = { testRegex: 'suite.test.cjs', transform: {}, cacheDirectory: 'jest-cache' };
      this.run(
        'node',
        ['node_modules/jest/bin/jest.js', `--config=${JSON.stringify(config)}`],
        env,
      );
      return;
    }
    const args =
      runner === 'ESM'
        ? ['module/suite/main.js']
        : ['--no-experimental-require-module', 'commonjs/suite/main.js'];
    assert.equal(this.run('node', args, env), '3 scenarios passed\n');
  }

  /** Bundles the lean program with webpack, and runs it from `path`, which has no packages. */
  runBundle(format: Format, path: string, url: string): void {
    this.run('node', ['bundle.mjs', `./${format}/lean/main.js`, path]);
    this.runLean(join(path, 'main.cjs'), url);
  }

  /** Runs the lean program on the empty database at `url`, with code generation forbidden. */
  runLean(file: string, url: string): void {
    const args = ['--disallow-code-generation-from-strings', file];
    assert.equal(this.run('node', args, { DATABASE_URL: url }), 'ran\n');
  }

  /** Runs the compiled Nest app on the empty database at `url`. */
  runAdoption(format: Format, url: string): void {
    assert.equal(
      this.run('node', [`${format}/adoption/main.js`], { DATABASE_URL: url }),
      'adopted\n',
    );
  }

  private tsc(folder: string, options: object): void {
    const strict = { module: 'node20', target: 'es2022', strict: true, types: ['node'] };
    this.write(`${folder}/tsconfig.json`, { compilerOptions: { ...strict, ...options } });
    this.run('node', ['node_modules/typescript/bin/tsc', '--project', folder]);
  }
}
