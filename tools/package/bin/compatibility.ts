// Runs the consumer's suite and a Nest app on the oldest and the newest of what Ambit supports.
// The arguments may name some of the stacks.
import { join } from 'node:path';
import { condaPrograms, runCheck, step } from '@tools/checks';
import { createTestDatabase, startServer } from '@tools/postgres/server';
import { Consumer, FORMATS, packTarball, RUNNERS } from '../src/check/consumer.js';
import * as packages from '../src/check/versions.js';

const { COMPILER, LAZY_PEERS, MIDDLE, NEST, NEST_APP, NEWEST, OLDEST, STORE } = packages;

const STACKS = {
  oldest: { programs: ['nodejs=20.19', 'postgresql=13'], versions: OLDEST },
  middle: { programs: ['nodejs=24', 'postgresql=18'], versions: MIDDLE },
  newest: { programs: ['nodejs=24', 'postgresql=18'], versions: NEWEST },
};

// graphile-worker 0.18 is an ES module, which Jest in CommonJS mode cannot load.
const WITHOUT_JEST = RUNNERS.filter((runner) => !runner.startsWith('Jest'));

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STACKS);

await runCheck(async (scratch) => {
  const tarball = packTarball(join(scratch, 'packed'));
  for (const name of chosen) {
    if (!Object.hasOwn(STACKS, name))
      throw new Error(`"${name}" is not one of: ${Object.keys(STACKS).join(', ')}.`);
    const { programs, versions } = STACKS[name as keyof typeof STACKS];
    const bin = condaPrograms(...programs);
    const user = new Consumer(join(scratch, name), versions, bin);
    const [node, postgres] = ['node', 'postgres'].map((each) =>
      user.run(each, ['--version']).trim(),
    );
    const peers = ['@nestjs/core', 'typeorm', 'pg', ...LAZY_PEERS].map(
      (each) => `${each} ${versions[each]}`,
    );
    console.log(`Node ${node}, ${postgres}, ${peers.join(', ')}:`);

    await step('installs and compiles', () => {
      user.install(tarball, ...COMPILER, ...STORE, ...LAZY_PEERS, ...NEST, ...NEST_APP, 'jest');
      for (const format of FORMATS) user.compile(format, 'quickstart', 'suite', 'adoption');
    });
    const server = await startServer({}, bin);
    try {
      await checkOn(user, server.url, versions === MIDDLE ? WITHOUT_JEST : RUNNERS);
    } finally {
      await server.stop();
    }
  }
});

async function checkOn(
  user: Consumer,
  server: string,
  runners: readonly (typeof RUNNERS)[number][],
): Promise<void> {
  process.env['TEST_DATABASE_URL'] = server;
  const emptyDatabase = async (): Promise<string> => (await createTestDatabase()).url ?? '';
  for (const runner of runners) {
    await step(`runs the suite from ${runner}`, async () =>
      user.runSuite(runner, await emptyDatabase()),
    );
  }
  await step('runs the suite on PGlite', () => user.runSuite('CommonJS'));
  for (const format of FORMATS) {
    await step(`is adopted by a Nest app of type ${format}`, async () =>
      user.runAdoption(format, await emptyDatabase()),
    );
  }
}
