import { sqlKind, useStore } from '@ambit/testing/stores';
import { EntitySchema } from 'typeorm';
import { Account, Deposited, entities } from './bank.js';

class Customer {
  id!: number;
  main: Account | null = null;
  others: Account[] = [];
  sponsor: Customer | null = null;
}

const cascade = ['insert' as const];
const CustomerSchema = new EntitySchema<Customer>({
  name: 'Customer',
  target: Customer,
  columns: { id: { type: 'int', primary: true, generated: true } },
  relations: {
    main: { type: 'many-to-one', target: 'Account', cascade, onDelete: 'SET NULL' },
    others: { type: 'many-to-many', target: 'Account', cascade, joinTable: true },
    sponsor: { type: 'many-to-one', target: 'Customer', cascade },
  },
});

describe.each(['memory', sqlKind] as const)('a reference that cascades, on %s', (kind) => {
  const db = useStore(kind, { entities: [...entities, CustomerSchema] });
  const customers = () => db.ambit.repository(Customer);
  const accounts = () => db.ambit.repository(Account);
  const customer = (fields: Partial<Customer>) => Object.assign(new Customer(), fields);
  const counts = () =>
    db.ambit.read(async () => [await customers().count(), await accounts().count()]);

  it('adds new targets at any depth, in time for their events', async () => {
    const heard: string[] = [];
    const stop = db.ambit.on(Deposited, ({ account }) => heard.push(account), {
      when: 'before-commit',
    });
    const sponsor = customer({ main: new Account('a').deposit(1), others: [new Account('b')] });
    await db.ambit.run(() => customers().add(customer({ sponsor })));
    stop();
    expect([await counts(), heard]).toEqual([[2, 2], ['a']]);
  });

  it('does not add again what another unit stored or loaded', async () => {
    const added = new Account('a');
    await db.ambit.run(() =>
      [added, new Account('b'), new Account('c')].forEach((one) => accounts().add(one)),
    );
    const others = [
      await db.ambit.run(() => accounts().get('b')),
      await db.ambit.read(() => accounts().get('c')),
    ];
    await db.ambit.run(() => customers().add(customer({ main: added, others })));
    expect(await counts()).toEqual([1, 3]);
  });

  it('does not bring back a target that the unit removed', async () => {
    const owner = customer({ main: new Account('a') });
    await db.ambit.run(async (uow) => {
      customers().add(owner);
      await uow.flush();
      accounts().remove(owner.main!);
      await uow.flush();
    });
    expect(await counts()).toEqual([1, 0]);
  });
});
