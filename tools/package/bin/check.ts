// Installs the package in empty folders outside the checkout, and uses it there.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runCheck, snapshotRepository, step } from '@tools/checks';
import { createTestDatabase, provideTestServer } from '@tools/postgres/server';
import { Consumer, FORMATS, packTarball, RUNNERS } from '../src/check/consumer.js';
import { checkInstalledAlone } from '../src/check/contents.js';
import { checkTracers } from '../src/check/tracers.js';
import * as packages from '../src/check/versions.js';

const { COMPILER, LAZY_PEERS, NEST, NEWEST, PACKAGE_LINTERS, STORE, TOO_OLD } = packages;

const server = await provideTestServer();
await runCheck(async (scratch) => {
  const consumerIn = (name: string): Consumer => new Consumer(join(scratch, name), NEWEST);

  console.log('From a tarball:');
  const tarball = await step('packs', () => packTarball(join(scratch, 'packed')));
  const user = consumerIn('tarball');
  await step('installs alone', () => {
    user.install(tarball);
    checkInstalledAlone(user);
  });
  await checkEntryPoints(user, consumerIn('nest'), tarball);
  await checkUnusedPeers(consumerIn('lean'), tarball, join(scratch, 'bundle'));
  await checkSuite(user);
  await checkTracers(consumerIn('tracers'), tarball);
  await step('has one scope and one error brand in both formats', () =>
    user.run('node', ['both-formats.mjs']),
  );
  await step('finds a race under node:test', async () => {
    const { url = '' } = await createTestDatabase();
    user.run('node', ['--test', 'explore.test.mjs'], { DATABASE_URL: url });
  });
  await step('passes publint and are-the-types-wrong', () => {
    const linter = consumerIn('linters');
    linter.install(...PACKAGE_LINTERS);
    linter.run('npx', ['publint', 'run', tarball, '--strict']);
    linter.run('npx', ['attw', tarball, '--no-definitely-typed']);
  });

  console.log('From a git URL:');
  const cloner = consumerIn('git');
  await step('installs alone', () => {
    cloner.install(`git+${pathToFileURL(snapshotRepository(join(scratch, 'origin')).path).href}`);
    checkInstalledAlone(cloner);
  });
  await checkSuite(cloner);
});
await server.stop();

async function checkEntryPoints(
  user: Consumer,
  nestUser: Consumer,
  tarball: string,
): Promise<void> {
  await step('loads . and /domain with no peer', () => {
    user.install(...COMPILER);
    user.load('ambit-uow', 'ambit-uow/domain');
  });
  await step('loads /typeorm, /outbox and /testing with only TypeORM and pg', () => {
    user.install(...STORE);
    user.load('ambit-uow/typeorm', 'ambit-uow/outbox', 'ambit-uow/testing');
  });
  await step('loads /nestjs with only Nest', () => {
    nestUser.install(tarball, ...COMPILER, ...NEST);
    nestUser.load('ambit-uow/nestjs');
  });
}

async function checkUnusedPeers(user: Consumer, tarball: string, bundle: string): Promise<void> {
  const emptyDatabase = async (): Promise<string> => (await createTestDatabase()).url ?? '';
  await step(
    'is bundled by webpack with only TypeORM and pg, and runs with no code generation',
    async () => {
      user.install(tarball, ...COMPILER, ...STORE, 'webpack');
      for (const format of FORMATS) {
        user.compile(format, 'quickstart', 'suite', 'lean');
        user.runBundle(format, bundle, await emptyDatabase());
      }
    },
  );
  await step(
    'installs beside old peers, and names those that are too old when they are used',
    async () => {
      user.install(...Object.entries(TOO_OLD).map(([name, version]) => `${name}@${version}`));
      user.runLean('module/lean/main.js', await emptyDatabase());
    },
  );
}

async function checkSuite(user: Consumer): Promise<void> {
  await step('compiles the quickstart and the suite as ESM and as CommonJS', () => {
    user.install(...COMPILER, ...STORE, ...LAZY_PEERS, 'jest');
    for (const format of FORMATS) user.compile(format, 'quickstart', 'suite');
  });
  for (const runner of RUNNERS) {
    await step(`runs them from ${runner} on PGlite`, () => user.runSuite(runner));
    const { url } = await createTestDatabase();
    if (url)
      await step(`runs them from ${runner} on ${server.description}`, () =>
        user.runSuite(runner, url),
      );
  }
}
