import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { commitAll, Folder } from '@tools/checks';
import { itOnServer } from '@tools/postgres';
import { DataSource } from 'typeorm';
import { lostDeclarations } from './declarations/compare-declarations.js';
import { editedMigrations, sqlByMigration } from './migrations/compare-migrations.js';
import { statementsSentBy } from './migrations/sent-sql.js';
import { buildRelease, RELEASES } from './releases.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'ambit-released-')));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe('the comparison of declarations', () => {
  const RELEASED = `
    interface Retry { delay?: number }
    interface RunOptions { retry?: number | Retry; lock?: 'update' | 'share'; name: string }
    interface ByUrl { url: string; schema?: string }
    interface ByPool { pool: object; schema?: boolean }
    interface Text { eq(text: string, options?: { ignoreCase?: boolean }): boolean }
    type Fields<T> = { [Name in keyof T]: T[Name] extends string ? Text : Fields<T[Name]> };
    export interface Shop { run(work: (unit: { id: string }) => void, options?: RunOptions): void }
    export declare abstract class Store { abstract get(): void }
    export declare function open(options: ByUrl | ByPool): Shop;
    export declare function close(shop: Shop): void;
    export declare function where<T>(criteria: (fields: Fields<T>) => boolean): void;
    export {};`;

  function packageOf(name, declarations) {
    const folder = new Folder(join(scratch, name));
    folder.write('package.json', { name: 'shop', type: 'module', exports: { '.': './index.js' } });
    folder.write('index.d.ts', declarations);
    return folder.path;
  }

  const lossesIn = (today) =>
    lostDeclarations(
      { released: packageOf('released', RELEASED), today: packageOf('today', today) },
      [],
    );

  it.each([
    ['a renamed option, in a type that is not exported', 'delay?', 'wait?', '.retry.delay is gone'],
    [
      'an option renamed in one member of a union',
      'schema?: boolean',
      'home?: boolean',
      '.schema is gone',
    ],
    [
      'a renamed option behind mapped and conditional types',
      'ignoreCase',
      'anyCase',
      '.ignoreCase is gone',
    ],
    ['a renamed member of what a callback gets', '{ id:', '{ key:', '.id is gone'],
    ['a renamed value', "'share'", "'shared'", '.lock can no longer be "share"'],
    [
      'an option of another type',
      'delay?: number',
      'delay?: string',
      '.delay can no longer be number',
    ],
    [
      'a new required option',
      'url: string;',
      'url: string; user: string;',
      '.user is now required',
    ],
    [
      'a new required argument',
      'shop: Shop)',
      'shop: Shop, force: boolean)',
      '(#2) is now required',
    ],
    [
      'a new abstract member',
      'abstract get',
      'abstract add(): void; abstract get',
      '.add is a new abstract member',
    ],
    ['a renamed export', 'function close', 'function end', 'typeof close is gone'],
  ])('finds %s', (_, from, to, loss) => {
    expect(lossesIn(RELEASED.replace(from, to))).toEqual([expect.stringContaining(loss)]);
  });

  it('accepts additions, and other names for what is not exported', () => {
    const today = RELEASED.replaceAll('RunOptions', 'Settings')
      .replace("'share'", "'share' | 'skip'; group?: boolean")
      .replace('interface Shop {', 'interface Shop { readonly size: number;')
      .replace('shop: Shop)', 'shop: Shop, force?: boolean)');
    expect(lossesIn(today)).toEqual([]);
  });
});

describe('the comparison of migrations', () => {
  const migration = (name, ...statements) =>
    class {
      name = name;
      async up(runner) {
        for (const each of statements) await runner.query(...[each].flat(1));
      }
    };
  const TABLE = "create table a (note text default 'x  y')";
  const SEED = ['insert into a values ($1)', ['één']];
  const first = (...statements) => migration('First1700000000001', ...statements);
  const second = migration('Second1700000000002', 'create table b ()');

  const sqlOf = async (...migrations) =>
    sqlByMigration(
      await statementsSentBy(async (url) => {
        const dataSource = await new DataSource({ type: 'postgres', url, migrations }).initialize();
        await dataSource.runMigrations({ transaction: 'each' });
        await dataSource.destroy();
      }),
    );
  const editsIn = async (...migrations) =>
    editedMigrations(await sqlOf(first(TABLE, SEED)), await sqlOf(...migrations));

  itOnServer.each([
    ['a changed statement', first(TABLE.replace('text', 'varchar'), SEED), 'was edited'],
    ['a change inside a literal', first(TABLE.replace('x  y', 'x y'), SEED), 'was edited'],
    ['a changed value', first(TABLE, [SEED[0], ['twee']]), 'was edited'],
    ['an added statement', first(TABLE, SEED, 'create index on a (note)'), 'was edited'],
    ['a dropped statement', first(TABLE), 'was edited'],
    ['a dropped migration', second, 'no longer runs'],
  ])('finds %s', async (_, today, finding) => {
    expect(await editsIn(today)).toEqual([
      expect.stringContaining(`First1700000000001 ${finding}`),
    ]);
  });

  itOnServer('accepts a new migration, and the same SQL with other indentation', async () => {
    expect(await editsIn(second, first(`\n  ${TABLE.replace(' (', '\n    (')}`, SEED))).toEqual([]);
  });
});

it('names the fix when the history lacks the release', () => {
  const shallow = new Folder(join(scratch, 'shallow'));
  shallow.write('README.md', '');
  shallow.run('git', ['init']);
  commitAll(shallow);
  expect(() => buildRelease(RELEASES[0], shallow.path)).toThrow('git fetch --unshallow');
});
