import { AggregateRoot } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';

export class Moved {
  constructor(readonly amount: number) {}
}

export class Owner {
  [field: string]: any;
}

/** Objects change `balance`, raw SQL changes `visits`, and a trigger on entries changes `total`. */
export class Account extends AggregateRoot {
  [field: string]: any;

  move(amount: number) {
    this.balance += amount;
    this.entries.push(Object.assign(new Entry(), { amount }));
    this.record(new Moved(amount));
  }
}

export class Entry {
  [field: string]: any;
}

export class Tag {
  [field: string]: any;
}

/** It is in a second database. */
export class Ledger {
  [field: string]: any;
}

const int = { type: 'int' } as const;
const id = { ...int, primary: true } as const;
const tenant = { type: 'text' } as const;
const schema = (target: any, columns: any, relations?: any) =>
  new EntitySchema<any>({ name: target.name, target, columns, relations });

export const BANK = [
  schema(Owner, { id, name: { type: 'text' } }),
  schema(Tag, { id, tenant, state: { type: 'text', default: 'new' } }),
  schema(
    Account,
    { id, tenant, balance: int, visits: int, total: int, version: { ...int, version: true } },
    {
      owner: { type: 'many-to-one', target: 'Owner', eager: true },
      entries: { type: 'one-to-many', target: 'Entry', inverseSide: 'account', cascade: true },
    },
  ),
  schema(
    Entry,
    { id: { ...id, generated: 'increment' }, amount: int },
    {
      account: { type: 'many-to-one', target: 'Account', inverseSide: 'entries', nullable: false },
    },
  ),
];

export const LEDGER = [schema(Ledger, { id, total: int })];

export const TRIGGER = `
  create function post() returns trigger language plpgsql as $$ begin
    update account set total = total + new.amount, version = version + 1 where id = new."accountId";
    return null;
  end $$;
  create trigger post after insert on entry for each row execute function post()`;

/** Account 9 is there only for a rival to make an attempt fail. */
export const OPENING_STATE = `
  delete from entry; delete from account; delete from tag; delete from owner; delete from ambit.history;
  insert into owner select n, 'owner ' || n from unnest(array[1, 2, 9]) n;
  insert into account (id, tenant, balance, visits, total, version, "ownerId") select id, 'acme', 0, 0, 0, 1, id from owner`;
