import { openStore, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { createAmbit, type Unit } from 'ambit-uow';
import { AggregateRoot, allOf } from 'ambit-uow/domain';
import { memory } from 'ambit-uow/testing';
import {
  BeforeInsert,
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  Tree,
  TreeChildren,
  TreeParent,
  ViewColumn,
  ViewEntity,
} from 'typeorm';
import { make } from './use-mapping.js';

class Renamed {}

@Entity()
class Login extends AggregateRoot {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' }) id!: number;
  @Column('citext') email!: string;
  @Column('text') password = 'plain';
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
  @BeforeInsert() hash() {
    this.password = `hashed ${this.password}`;
  }
  rename() {
    this.record(new Renamed());
  }
}

@Entity()
@Tree('materialized-path')
class Folder {
  @PrimaryColumn('int') id!: number;
  @Column('text') name = 'folder';
  @TreeParent() parent!: Folder | null;
  @TreeChildren() children!: Folder[];
}

@ViewEntity({ expression: 'select 1 as id' })
class Summary {
  @ViewColumn() id!: number;
}

@Entity()
class Lid {
  @PrimaryColumn('int') id!: number;
}

@Entity()
class Jar {
  @PrimaryColumn('int') id!: number;
  @Column('text') name = 'jar';
  @OneToOne(() => Lid, { cascade: true }) @JoinColumn() lid!: Lid | null;
}

@Entity()
class Batch {
  @PrimaryColumn('int') id!: number;
  @Column('text') name = 'batch';
  @OneToMany(() => Sample, (sample) => sample.batch, { cascade: true }) samples!: Sample[];
}

@Entity()
class Sample {
  @PrimaryColumn('int') id!: number;
  @ManyToOne(() => Batch, { nullable: false, createForeignKeyConstraints: false }) batch!: object;
}

describeOnServer('set-based writes and the schema', () => {
  const db = useStore('postgres', { entities: [Login, Folder, Summary, Lid, Jar, Batch, Sample] });
  const run = <T>(work: (uow: Unit) => Promise<T>) => db.ambit.run(work);
  const logins = (...emails: string[]) => emails.map((email) => make(Login, { email }));
  const upsertLogins = (given: Login[]) => run((uow) => uow.upsert(given, { on: ['email'] }));

  describe('on a partial index that was made after the start', () => {
    beforeAll(() => db.sql('create unique index on login (email) where "deletedAt" is null'));

    it('upserts by the equality of the server, and past a soft-deleted row', async () => {
      const [first, same, again] = logins('ann@x', 'ANN@x', 'ann@x');
      await upsertLogins([first]);
      await upsertLogins([same]);
      await run((uow) => uow.removeWhere(Login, allOf()));
      await upsertLogins([again]);
      expect([same.id === first.id, again.id === first.id]).toEqual([true, false]);
      await expect(upsertLogins(logins('bob@x', 'BOB@x'))).rejects.toThrow('twice');
    });

    it('runs the listeners that come before an insert, and raises no event', async () => {
      const heard: object[] = [];
      db.ambit.on(Renamed, (event) => void heard.push(event));
      const given = logins('ann@x');
      given[0].rename();
      await upsertLogins(given);
      expect([await db.sql('select password from login'), heard]).toEqual([
        [{ password: 'hashed plain' }],
        [],
      ]);
    });
  });

  it('changes a node of a tree, and refuses to change its shape or a view', async () => {
    await db.ambit.run(() => db.ambit.repository(Folder).add(make(Folder, { id: 1 })));
    expect(await run((uow) => uow.updateWhere(Folder, allOf(), { name: 'new' }))).toBe(1);
    for (const write of [
      (uow: Unit) => uow.updateWhere(Folder, allOf(), { parent: null }),
      (uow: Unit) => uow.removeWhere(Folder, allOf()),
      (uow: Unit) => uow.upsert(make(Folder, { id: 2 })),
    ])
      await expect(run(write)).rejects.toThrow('is a tree');
    await expect(run((uow) => uow.removeWhere(Summary, allOf()))).rejects.toMatchObject({
      code: 'READ_ONLY',
    });
  });

  it('keeps a child whose key the root holds in an upsert, and takes it in a removal', async () => {
    await db.ambit.run(() =>
      db.ambit.repository(Jar).add(make(Jar, { id: 1, lid: make(Lid, { id: 5 }) })),
    );
    await run((uow) => uow.upsert(make(Jar, { id: 1, name: 'new', lid: null })));
    expect(await db.sql('select * from jar')).toEqual([{ id: 1, name: 'new', lidId: 5 }]);
    await run((uow) => uow.removeWhere(Jar, allOf()));
    expect(await db.sql('select id from lid union all select id from jar')).toEqual([]);
  });

  it('refuses to find children by a key that may repeat', async () => {
    const loose = await openStore('postgres', {
      entities: [Batch, Sample],
      ddl: [
        'create table batch (id int, name text)',
        'create table sample (id int primary key, "batchId" int)',
      ],
    });
    const outcome = (write: (uow: Unit) => Promise<number>) =>
      loose.ambit.run(write).catch((error) => error.code);
    await loose.sql(`insert into batch values (1, 'a'), (1, 'b')`);
    const outcomes = [
      await outcome((uow) => uow.updateWhere(Batch, (batch) => batch.name.eq('a'), { name: 'c' })),
      await outcome((uow) => uow.removeWhere(Batch, (batch) => batch.name.eq('b'))),
      await outcome((uow) => uow.upsert(make(Batch, { id: 1 }))),
    ];
    await loose.close();
    expect(outcomes).toEqual([1, 'AMBIGUOUS_KEY', 'INVALID_OPTION']);
  });

  it('writes to the database of its class, and not to two in one unit', async () => {
    const databases = {
      main: memory({ entities: [Lid, Jar] }),
      other: memory({ entities: [Batch, Sample] }),
    };
    const ambit = await createAmbit({ databases });
    const [jar, batch] = [make(Jar, { id: 1 }), make(Batch, { id: 1 })];
    await expect(
      ambit.run((uow) => Promise.all([uow.upsert(jar), uow.upsert(batch)])),
    ).rejects.toMatchObject({
      code: 'MULTIPLE_DATABASES',
    });
    await ambit.run((uow) => uow.upsert(batch));
    const counts = await ambit.read(() =>
      Promise.all([ambit.repository(Jar).count(), ambit.repository(Batch).count()]),
    );
    await ambit.close();
    expect(counts).toEqual([0, 1]);
  });
});
