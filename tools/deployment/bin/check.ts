// Checks the deployment with no container engine: its files, its production build and its commands.
import assert from 'node:assert/strict';
import { chmodSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { condaPrograms, Folder, runCheck, snapshotRepository, step } from '@tools/checks';
import { startServer } from '@tools/postgres/server';
import { readServices } from '../src/check/compose.js';
import { checkLifeCycle } from '../src/check/life-cycle.js';
import { PASSWORD, Stack } from '../src/check/stack.js';

await runCheck(async (scratch) => {
  // The services run as another user.
  chmodSync(scratch, 0o755);
  const runtime = condaPrograms('nodejs=24', 'postgresql=18');
  const linters = condaPrograms('actionlint', 'shellcheck', 'docker-compose');
  const copy = new Folder(
    snapshotRepository(join(scratch, 'source')).path,
    runtime + delimiter + linters,
  );
  const image = new Folder(join(scratch, 'app'), runtime);

  const services = await step('has a valid workflow, compose file and scripts', () => {
    copy.run('actionlint', []);
    copy.run('shellcheck', ['.ci/run', 'docker/build.sh', 'docker/pgbouncer.sh']);
    return readServices(copy, PASSWORD);
  });
  await step("makes the image's build, without the development packages", () => {
    copy.run('sh', ['docker/build.sh', image.path]);
    image.write('docker/pgbouncer.sh', copy.read('docker/pgbouncer.sh'));
    const tools = ['nx', 'jest', 'vite', 'eslint'];
    assert.deepEqual(
      tools.filter((name) => existsSync(join(image.path, 'node_modules', name))),
      [],
    );
  });

  const server = await startServer({}, runtime);
  try {
    using stack = new Stack(image, services, server.url);
    await checkLifeCycle(stack, image);
  } finally {
    await server.stop();
  }
});
