import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { isInstalled } from './install.js';

let root;
beforeEach(() => (root = mkdtempSync(join(tmpdir(), 'ambit-launch-'))));
afterEach(() => rmSync(root, { recursive: true }));

function write(file, text) {
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), text);
}

describe('an install', () => {
  const lock = (version) => JSON.stringify({ packages: { 'node_modules/a': { version } } });

  it('is complete only when npm finished it with the locked versions', () => {
    write('package-lock.json', lock('2.0.0'));
    write('node_modules/a/index.js', '');
    expect(isInstalled(root)).toBe(false);
    write('node_modules/.package-lock.json', lock('1.0.0'));
    expect(isInstalled(root)).toBe(false);
    write('node_modules/.package-lock.json', lock('2.0.0'));
    expect(isInstalled(root)).toBe(true);
  });
});

describe('a lock', () => {
  it('lets processes through one at a time, after its last holder died', async () => {
    write('count', '0');
    write('lock', String(spawnSync(process.execPath, ['--version']).pid));
    const increment = `
      import { readFileSync, writeFileSync } from 'node:fs';
      import { withLock } from '${new URL('lock.js', import.meta.url).href}';
      for (let i = 0; i < 200; i++) {
        await withLock('./lock', async () => writeFileSync('count', String(+readFileSync('count') + 1)));
      }`;
    const start = () =>
      promisify(execFile)(process.execPath, ['--input-type=module', '-e', increment], {
        cwd: root,
      });
    await Promise.all([start(), start(), start(), start()]);
    expect(readFileSync(join(root, 'count'), 'utf8')).toBe('800');
  });
});
