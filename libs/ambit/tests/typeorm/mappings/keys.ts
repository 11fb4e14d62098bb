import { Column, Entity, Generated, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

abstract class Named {
  @Column('text') name = 'first';
}

@Entity()
class Serial extends Named {
  @PrimaryGeneratedColumn({ type: 'bigint' }) id!: string;
}

@Entity()
class Identity extends Named {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' }) id!: number;
}

@Entity()
class Uuid extends Named {
  @PrimaryGeneratedColumn('uuid') id!: string;
}

@Entity()
class Defaulted extends Named {
  @PrimaryColumn('uuid', { default: () => 'gen_random_uuid()' }) id!: string;
}

class Sku {
  constructor(readonly text: string) {}
}

@Entity()
class Typed extends Named {
  @PrimaryColumn('text', {
    transformer: { to: (sku?: Sku) => sku?.text, from: (text) => new Sku(text) },
  })
  id!: Sku;
}

@Entity()
class Daily extends Named {
  @PrimaryColumn('date') day!: string;
  @PrimaryColumn('char', { length: 4 }) code!: string;
  @PrimaryColumn('bigint') big!: string;
}

@Entity()
class Numbered {
  @PrimaryColumn('text') id!: string;
  @Column('integer') @Generated('increment') number!: number;
  @Column('uuid') @Generated('uuid') token!: string;
}

@Entity()
class Bare {
  @PrimaryGeneratedColumn() id!: number;
}

export const entities = [Serial, Identity, Uuid, Defaulted, Typed, Daily, Numbered, Bare];

export function tests({ db, repository, add, load, edit, remove }: Mapped): void {
  it.each([Serial, Identity, Uuid, Defaulted])(
    'generates and reserves keys of %p',
    async (type: any) => {
      const [one, two, reserved] = ['one', 'two', 'reserved'].map((name) =>
        make<any>(type, { name }),
      );
      await db.ambit.run(async () => {
        reserved.id = await repository(type).nextId();
        await add(one, reserved, two);
      });
      for (const each of [one, two, reserved]) expect(await load(type, each.id)).toEqual(each);
      await edit<any>(type, one.id, (loaded) => (loaded.name = 'edited'));
      await remove(type, two.id);
      expect([await load(type, one.id), await load(type, two.id)]).toEqual([
        { id: one.id, name: 'edited' },
        undefined,
      ]);
    },
  );

  it('takes a value object for a key', async () => {
    await add(make(Typed, { id: new Sku('A-1') }));
    await edit(Typed, new Sku('A-1'), (typed) => (typed.id = new Sku('A-1')));
    expect((await load(Typed, new Sku('A-1'))).id).toStrictEqual(new Sku('A-1'));
  });

  it('tells apart composite keys of a date, padded text and a bigint above 2^53', async () => {
    const key = { day: '2024-02-29', code: 'ab', big: '9007199254740993' };
    const neighbour = { ...key, big: '9007199254740992' };
    await add(make(Daily, key), make(Daily, neighbour));
    await edit(Daily, key, (daily) => (daily.name = 'edited'));
    expect(await load(Daily, key)).toEqual({ ...key, code: 'ab  ', name: 'edited' });
    expect((await load(Daily, neighbour)).name).toBe('first');
  });

  it('generates columns that are not the key', async () => {
    const numbered = make(Numbered, { id: 'n' });
    await add(numbered);
    expect(numbered).toEqual({
      id: 'n',
      number: expect.any(Number),
      token: expect.stringContaining('-'),
    });
    expect(await load(Numbered, 'n')).toEqual(numbered);
  });

  it('adds rows that have nothing but a generated key', async () => {
    const rows = [new Bare(), new Bare()];
    await add(...rows);
    expect(rows[1].id).toBe(rows[0].id + 1);
  });
}
