import { createTestDatabase, describeOnServer, type TestDatabase } from '@tools/postgres';
import { createAmbit, type AmbitError } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import {
  ChildEntity,
  Column,
  DataSource,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  PrimaryColumn,
  TableInheritance,
} from 'typeorm';

@Entity()
class Town {
  @PrimaryColumn('integer') id = 1;
}

@Entity()
@TableInheritance({ column: { type: 'text', name: 'kind' } })
class Pet {
  @PrimaryColumn('integer') id = 1;
}

@ChildEntity()
class Dog extends Pet {
  @Column('text', { name: 'bark' }) sound = 'woof';
  @ManyToOne(() => Town) @JoinColumn({ name: 'kennel' }) home = new Town();
  @ManyToMany(() => Town) @JoinTable({ name: 'walks' }) visits!: Town[];
}

@ChildEntity()
class Cat extends Pet {
  @Column('text', { name: 'purr' }) sound = 'miaow';
  @ManyToOne(() => Town) @JoinColumn({ name: 'basket' }) home = new Town();
  @ManyToMany(() => Town) @JoinTable({ name: 'prowls' }) visits!: Town[];
}

describeOnServer('subclasses with one property name, in a table that TypeORM made', () => {
  const entities = [Town, Pet, Dog, Cat];
  const storedCat = () => Object.assign(new Cat(), { visits: [new Town()] });
  let database: TestDatabase;
  let dataSource: DataSource;
  beforeEach(async () => {
    database = await createTestDatabase();
    dataSource = new DataSource({
      type: 'postgres',
      url: database.url,
      entities,
      synchronize: true,
    });
    await dataSource.initialize();
    await dataSource.manager.save(new Town());
    await dataSource.manager.save(storedCat());
  });
  afterEach(() => dataSource.destroy().finally(database.drop));

  /** Checks the stored cat and edits it. Gives the properties that were warned of. */
  async function editCat(options: any) {
    const warnings: AmbitError[] = [];
    const ambit = await createAmbit({
      databases: { main: postgres({ entities, ...options }) },
      onWarning: (warning) => void warnings.push(warning),
    });
    const edit = async () => {
      const cat = await ambit.repository(Cat).get(1);
      expect(cat).toEqual(storedCat());
      cat.sound = 'hiss';
    };
    await ambit.request(() => ambit.run(edit), { tenant: 'a' }).finally(() => ambit.close());
    return warnings.map(({ code, message }) => `${code} ${message.split(' ')[0]}`).sort();
  }

  it.each([
    ['by URL', () => ({ url: database.url })],
    ['with synchronize', () => ({ url: database.url, synchronize: true })],
    ['with a database per tenant', () => ({ url: () => database.url, synchronize: true })],
    ['on the data source', () => ({ dataSource })],
  ])('keep the values in the columns that they share, %s', async (_, options) => {
    expect(await editCat(options())).toEqual(
      ['home', 'sound', 'visits'].map((name) => `SCHEMA_MISMATCH Cat.${name}`),
    );
    expect(await dataSource.query('select * from pet')).toEqual([
      { id: 1, kind: 'Cat', bark: 'hiss', kennel: 1 },
    ]);
  });

  it('part a property once a migration has made its column', async () => {
    class Part1700000000000 {
      up(runner) {
        return runner.query(
          'alter table pet add purr text; update pet set purr = bark, bark = null',
        );
      }
    }
    const options = { url: database.url, migrations: [Part1700000000000], synchronize: true };
    expect(await editCat(options)).not.toContain('SCHEMA_MISMATCH Cat.sound');
    expect(await dataSource.query('select bark, purr from pet')).toEqual([
      { bark: null, purr: 'hiss' },
    ]);
  });
});
