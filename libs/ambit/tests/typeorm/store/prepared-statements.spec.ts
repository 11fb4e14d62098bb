import { describeOnServer } from '@tools/postgres';
import { PreparedStatements } from '@ambit/typeorm/internal';
import { ask, newDatabase, Note, NOTES, open } from './notes.js';

async function oneNote(options = {}) {
  const url = await newDatabase(`${NOTES}; insert into notes values (1, 'a')`);
  const { ambit, notes } = await open({ url, poolSize: 1, ...options });
  return {
    url,
    ambit,
    notes,
    append: (text) => ambit.run(async () => ((await notes.get(1)).text += text)),
    prepared: async () =>
      (await ambit.read((uow) => uow.sql('select name from pg_prepared_statements'))).length,
  };
}

describeOnServer('prepared statements', () => {
  it('are made once for each text, and not at all when turned off', async () => {
    const on = await oneNote();
    await on.append('b');
    await on.prepared();
    const count = await on.prepared();
    for (let n = 0; n < 5; n++) await on.append('c');
    expect(count).toBeGreaterThan(0);
    expect(await on.prepared()).toBe(count);

    const off = await oneNote({ prepare: false });
    await off.append('b');
    expect(await off.prepared()).toBe(0);
  });

  it('survive a migration that adds a column and changes types', async () => {
    const { url, append } = await oneNote();
    await append('b');
    await ask(
      url,
      'alter table notes add extra int, alter id type bigint, alter text type varchar(9)',
    );
    expect(await append('c')).toBe('abc');
  });

  it('leave a swap to commit, once its constraint has been made deferrable', async () => {
    const { url, ambit, notes } = await oneNote();
    const swap = () =>
      ambit.run(async () => {
        const [a, b] = await notes.getMany([1, 2]);
        [a.text, b.text] = [b.text, a.text];
      });
    await ask(
      url,
      "insert into notes values (2, 'b'); alter table notes add constraint one unique (text)",
    );
    await expect(swap()).rejects.toMatchObject({ code: 'CONSTRAINT' });
    await ask(
      url,
      'alter table notes drop constraint one, add constraint one unique (text) deferrable',
    );
    await swap();
    expect(await ask(url, 'select text from notes order by id')).toEqual([
      { text: 'b' },
      { text: 'a' },
    ]);
  });

  it('heal after a migration that their casts no longer fit', async () => {
    const { url, ambit, notes, append } = await oneNote();
    await append('b');
    await ask(
      url,
      "create type word as enum ('ab', 'abc'); alter table notes alter text type word using text::word",
    );
    await expect(append('c')).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH' });
    await append('c');
    expect(await ambit.read(() => notes.get(1))).toEqual(new Note(1, 'abc'));
  });

  it('are made again after they were first sent behind a failure, or deallocated', async () => {
    const { ambit, notes, append } = await oneNote();
    await expect(ambit.run(() => notes.add(new Note(1, 'twin')))).rejects.toMatchObject({
      code: 'CONSTRAINT',
    });
    await ambit.run(() => notes.add(new Note(2, 'new')));
    const lose = ambit.run((uow) => uow.sql("do $$ begin execute 'deallocate all'; end $$"));
    await expect(lose).rejects.toMatchObject({ sqlState: '26000' });
    expect(await append('b')).toBe('ab');
  });
});

describe('the names of prepared statements', () => {
  it('are bounded, and the least recently used goes first', () => {
    const statements = new PreparedStatements();
    for (let n = 0; n < 200; n++) statements.keep(`select ${n}`, statements.newName());
    const kept = statements.find('select 0');
    statements.keep('one more', statements.newName());
    expect(statements.takeRetired()).toEqual(['ambit_1']);
    expect([statements.find('select 0'), statements.find('select 1')]).toEqual([kept, undefined]);
  });
});
