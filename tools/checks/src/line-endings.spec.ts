import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { snapshotRepository } from './snapshot.js';

describe('a clone with core.autocrlf, as on Windows', () => {
  const scratch = mkdtempSync(join(tmpdir(), 'ambit-clone-'));
  const clone = join(scratch, 'clone');
  const git = (...args) => execFileSync('git', args, { cwd: scratch, encoding: 'utf8' });

  beforeAll(() => {
    snapshotRepository(join(scratch, 'origin'));
    git('clone', '--quiet', '--config', 'core.autocrlf=true', 'origin', 'clone');
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  it('has CRLF only in the batch file', () => {
    const files = git('-C', clone, 'ls-files', '--eol').split('\n');
    const withCr = files.filter((line) => /\sw\/(crlf|mixed)/.test(line));
    expect(withCr.map((line) => line.split('\t')[1])).toEqual(['exec.cmd']);
  });

  it.each(['.ci/run', 'docker/build.sh', 'docs/images/desk.png'])('keeps %s whole', (file) => {
    expect(readFileSync(join(clone, file)).equals(readFileSync(file))).toBe(true);
  });
});
