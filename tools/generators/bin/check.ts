// Does in a scratch copy of the repository what a team does when it adds its own context.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, runCheck, snapshotRepository, step, type Folder } from '@tools/checks';
import { createTestDatabase, provideTestServer, withClient } from '@tools/postgres/server';

const PROBE = 'libs/desk/composition/test/probe';

const server = await provideTestServer();
await runCheck(async (scratch) => {
  const copy = snapshotRepository(join(scratch, 'copy'));
  const generate = (call: string): string =>
    copy.run('npm', ['run', 'generate', '--', ...call.split(' ')]);

  await step('installs, and generates a context with a command in three calls', () => {
    generate('context after-sales');
    generate('aggregate after-sales Return');
    generate('command after-sales RequestReturn');
  });
  await step('generates a second command and a query', () => {
    generate('command after-sales RenameReturn --kind=change');
    generate('query after-sales GetReturn');
  });
  await step('leaves the lock file and the formatting in order', () => {
    copy.run('npm', ['ci', '--dry-run', '--ignore-scripts']);
    const changed = copy.run('git', ['ls-files', '--modified', '--others', '--exclude-standard']);
    copy.run('npx', ['prettier', '--check', ...changed.trim().split('\n')]);
  });
  await step('builds, type-checks, lints and tests each new project alone', () => {
    const targets = '--targets=build,typecheck,lint,test';
    const output = copy.run('npx', [
      'nx',
      'run-many',
      targets,
      '--projects=after-sales-*',
      '--outputStyle=static',
      '--parallel=2',
    ]);
    assert.match(output, /Tests:.*8 passed/);
  });
  await step(`runs them in the desk, on ${server.description}`, () => runInDesk(copy));
  commitAll(copy);
  await step("tests shipping, and not inventory, after a change in shipping's domain", () =>
    checkAffected(copy),
  );
  await step('takes a result from the cache only until a dependency changes', () =>
    checkCache(copy),
  );
  await step('fails the lint of a domain that imports TypeORM, Nest or another context', () =>
    checkBoundaries(copy),
  );
});
await server.stop();

async function runInDesk(copy: Folder): Promise<void> {
  const { url } = await createTestDatabase();
  assert.ok(url, 'This check needs a PostgreSQL server.');
  copy.write(
    `${PROBE}/src/main.ts`,
    readFileSync(join(import.meta.dirname, '../test/probe.ts.template'), 'utf8'),
  );
  copy.run('npx', ['tsx', 'tools/build/bin/build.ts', PROBE]);
  const view = JSON.parse(copy.run('node', [`dist/${PROBE}/main.js`], { DATABASE_URL: url }));
  const { rows } = await withClient(url, (client) =>
    client.query('select * from after_sales.returns'),
  );
  assert.equal(view.name, 'Second');
  assert.deepEqual(rows, [{ ...view, version: 2 }]);
}

function checkAffected(copy: Folder): void {
  const file = 'libs/shipping/domain/src/index.ts';
  copy.write(file, `${copy.read(file)}// Changed.\n`);
  const { tasks } = JSON.parse(
    copy.run('npm', ['run', '-s', 'affected', '--', '--graph=stdout']),
  ).tasks;
  const planned = Object.keys(tasks);
  for (const project of ['shipping-domain', 'shipping-application', 'api']) {
    assert.ok(planned.includes(`${project}:test`), `${project} is not among ${planned.join(', ')}`);
  }
  assert.deepEqual(
    planned.filter((task) => /^(inventory|ambit|after-sales)-/.test(task)),
    [],
  );
}

function checkCache(copy: Folder): void {
  const typecheck = (): string => copy.run('npx', ['nx', 'typecheck', 'after-sales-application']);
  assert.match(typecheck(), /from the cache/);
  const file = 'libs/after-sales/domain/src/return/return.ts';
  copy.write(file, copy.read(file).replace('rename(', 'relabel('));
  assert.throws(typecheck, /'rename' does not exist/);
}

function checkBoundaries(copy: Folder): void {
  const modules = ['typeorm', '@nestjs/common', '@desk/inventory/domain'];
  copy.write(
    'libs/after-sales/domain/src/leak.ts',
    modules.map((name) => `import '${name}';\n`).join(''),
  );
  assert.throws(
    () => copy.run('npx', ['nx', 'lint', 'after-sales-domain']),
    ({ message }: Error) =>
      message.match(/@nx\/enforce-module-boundaries/g)?.length === modules.length,
  );
}
