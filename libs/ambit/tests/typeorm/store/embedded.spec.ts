import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { where } from 'ambit-uow/domain';
import { embedded } from 'ambit-uow/typeorm';
import { lockDirectory } from '@ambit/typeorm/internal';
import { afterTest, Note, open } from './notes.js';

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'ambit-embedded-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

describe('an embedded directory', () => {
  it('is refused while another process has it, and opens whole after that one is killed', async () => {
    const directory = join(scratch(), 'a path of more than a socket can have '.repeat(4));
    const script = fileURLToPath(new URL('embedded-writer.ts', import.meta.url));
    const other = spawn(process.execPath, ['--import=tsx', script, directory], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    afterTest(() => other.kill('SIGKILL'));
    await once(other.stdout, 'data');
    await expect(open({ directory }, embedded)).rejects.toMatchObject({ code: 'DATABASE_IN_USE' });

    other.kill('SIGKILL');
    await once(other, 'exit');
    const { ambit, notes } = await open({ directory }, embedded);
    expect(await ambit.read(() => notes.get(1))).toEqual(new Note(1, 'kept'));
  }, 180_000);

  it('has one holder under any of its names, until that one lets go', async () => {
    const [directory, alias] = [scratch(), join(scratch(), 'alias')];
    symlinkSync(directory, alias);
    const attempts = await Promise.allSettled([directory, alias, directory].map(lockDirectory));
    const holders = attempts.filter((attempt) => attempt.status === 'fulfilled');
    expect(holders).toHaveLength(1);
    holders[0].value();
    (await lockDirectory(alias))();
  });

  it('that is a file gets an error with its path', async () => {
    const directory = join(scratch(), 'file');
    writeFileSync(directory, '');
    await expect(open({ directory }, embedded)).rejects.toMatchObject({
      code: 'CONNECTION',
      message: expect.stringContaining(directory),
    });
  });
});

describe('a deep specification, on the embedded database', () => {
  it('is answered up to the stated limit, and refused beyond it', async () => {
    const { ambit, notes } = await open({ synchronize: true }, embedded);
    const nested = (levels: number) => {
      let deep = where<Note>((note) => note.id.eq(1));
      for (let n = 0; n < levels; n++)
        deep = n % 2 ? deep.or((note) => note.id.eq(-n)) : deep.and((note) => note.id.gt(0));
      return ambit.read(() => notes.count(deep));
    };
    await ambit.run(() => notes.add(new Note(1, 'One')));
    await expect(nested(500)).rejects.toMatchObject({
      code: 'INVALID_QUERY',
      message: expect.stringContaining('250 levels'),
    });
    expect(await nested(220)).toBe(1);
  });
});
