// Follows the tutorial in a scratch copy of the repository, and checks what it leaves.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { commitAll, runCheck, snapshotRepository, step, type Folder } from '@tools/checks';
import { followPage } from '../src/tutorial/follow-page.js';
import { OTHER_FORMS } from '../src/tutorial/other-forms.js';

await runCheck(async (scratch) => {
  const copy = snapshotRepository(join(scratch, 'copy'));
  await followPage(copy, 'docs/tutorial.md');
  await step('generates the forms that the tutorial leaves out', () => generateOtherForms(copy));
  await step('finds no difference between the new mappings and their migrations', () => {
    const output = copy.run('npm', ['run', 'generate', 'migration', 'billing', 'Again']);
    assert.match(output, /already fit its mappings/);
  });
  await step('leaves the lock file and the formatting in order', () => {
    copy.run('npm', ['ci', '--dry-run', '--ignore-scripts']);
    const changed = copy.run('git', ['ls-files', '--modified', '--others', '--exclude-standard']);
    copy.run('npx', ['prettier', '--check', ...changed.trim().split('\n')]);
  });
  await step('builds, type-checks and lints the new projects and the API', () => {
    const targets = '--targets=build,typecheck,lint';
    copy.run('npx', ['nx', 'run-many', targets, '--projects=billing-*,api', '--parallel=2']);
  });
  await step('passes the tests of the other forms', () =>
    copy.run('npm', ['test', '--', 'billing/.*(gift-card|return)', 'billing-routes']),
  );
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

// In one process, since Nx takes longer to start than a generator takes to run.
function generateOtherForms(copy: Folder): void {
  const script = 'tools/generators/test/try-calls.js';
  const [outcome] = JSON.parse(
    copy.run('node', [script, JSON.stringify([OTHER_FORMS]), '--write']),
  );
  if (typeof outcome === 'string') throw new Error(outcome);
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
    planned.filter((task) => /^(inventory|ambit|billing)-/.test(task)),
    [],
  );
}

function checkCache(copy: Folder): void {
  const typecheck = (): string => copy.run('npx', ['nx', 'typecheck', 'billing-application']);
  assert.match(typecheck(), /from the cache/);
  const file = 'libs/billing/domain/src/return/return.ts';
  copy.write(file, copy.read(file).replace('rename(', 'relabel('));
  assert.throws(typecheck, /'rename' does not exist/);
}

function checkBoundaries(copy: Folder): void {
  const modules = ['typeorm', '@nestjs/common', '@desk/inventory/domain'];
  copy.write(
    'libs/billing/domain/src/leak.ts',
    modules.map((name) => `import '${name}';\n`).join(''),
  );
  assert.throws(
    () => copy.run('npx', ['nx', 'lint', 'billing-domain']),
    ({ message }: Error) =>
      message.match(/@nx\/enforce-module-boundaries/g)?.length === modules.length,
  );
}
