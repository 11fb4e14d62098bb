// Runs the consumer's suite and a Nest app on the oldest and the newest of what Ambit supports.
import { join } from 'node:path';
import { condaPrograms, runCheck, step } from '@tools/checks';
import { createTestDatabase, startServer } from '@tools/postgres/server';
import { Consumer, FORMATS, packTarball, RUNNERS } from '../src/check/consumer.js';
import * as packages from '../src/check/versions.js';

const { COMPILER, LAZY_PEERS, NEST, NEST_APP, NEWEST, OLDEST, STORE } = packages;

const STACKS = {
  oldest: { programs: ['nodejs=20.19', 'postgresql=13'], versions: OLDEST },
  newest: { programs: ['nodejs=24', 'postgresql=18'], versions: NEWEST },
};

await runCheck(async (scratch) => {
  const tarball = packTarball(join(scratch, 'packed'));
  for (const [name, { programs, versions }] of Object.entries(STACKS)) {
    const bin = condaPrograms(...programs);
    const user = new Consumer(join(scratch, name), versions, bin);
    const [node, postgres] = ['node', 'postgres'].map((each) =>
      user.run(each, ['--version']).trim(),
    );
    console.log(
      `Node ${node}, ${postgres}, Nest ${versions['@nestjs/core']}, TypeORM ${versions['typeorm']}:`,
    );

    await step('installs and compiles', () => {
      user.install(tarball, ...COMPILER, ...STORE, ...LAZY_PEERS, ...NEST, ...NEST_APP, 'jest');
      for (const format of FORMATS) user.compile(format, 'quickstart', 'suite', 'adoption');
    });
    const server = await startServer({}, bin);
    try {
      await checkOn(user, server.url);
    } finally {
      await server.stop();
    }
  }
});

async function checkOn(user: Consumer, server: string): Promise<void> {
  process.env['TEST_DATABASE_URL'] = server;
  const emptyDatabase = async (): Promise<string> => (await createTestDatabase()).url ?? '';
  for (const runner of RUNNERS) {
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
