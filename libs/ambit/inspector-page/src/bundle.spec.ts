import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

it('is the script that the core serves', () => {
  const bundle = fileURLToPath(new URL('../bin/bundle.ts', import.meta.url));
  const { stderr, status } = spawnSync(process.execPath, ['--import=tsx', bundle, '--check'], {
    encoding: 'utf8',
  });
  expect([stderr, status]).toEqual(['', 0]);
});
