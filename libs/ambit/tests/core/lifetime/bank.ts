import { AggregateRoot } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';

export class Deposited {
  constructor(
    readonly account: string,
    readonly amount: number,
  ) {}
}

export class Account extends AggregateRoot {
  password: string | null = null;

  constructor(
    readonly id: string,
    public balance = 0,
  ) {
    super();
  }

  deposit(amount: number): this {
    this.balance += amount;
    this.record(new Deposited(this.id, amount));
    return this;
  }
}

export const AccountSchema = new EntitySchema<Account>({
  name: 'Account',
  target: Account,
  tableName: 'accounts',
  columns: {
    id: { type: 'text', primary: true },
    balance: { type: 'int' },
    password: { type: 'text', nullable: true },
  },
});

export const entities = [AccountSchema];
