import { AggregateRoot } from 'ambit-uow/domain';
import { EntitySchema, type QueryRunner } from 'typeorm';

export class BasketPaid {
  constructor(readonly basketId: number) {}
}

export class Line {
  constructor(
    readonly sku: string,
    public price: string,
  ) {}
}

export class Basket extends AggregateRoot {
  declare readonly id: number;
  declare readonly version: number;
  paidAt: Date | null = null;
  extras: { gift?: boolean } = {};
  receipt: Buffer | null = null;

  constructor(
    public owner: string,
    public lines: Line[],
  ) {
    super();
  }

  pay(at: Date): void {
    this.paidAt = at;
    this.record(new BasketPaid(this.id));
  }
}

export const entities = [
  new EntitySchema<Basket>({
    name: 'Basket',
    target: Basket,
    tableName: 'baskets',
    columns: {
      id: { type: 'int', primary: true, generated: 'increment' },
      version: { type: 'int', version: true },
      owner: { type: 'text', unique: true },
      paidAt: { type: 'timestamptz', name: 'paid_at', nullable: true },
      extras: { type: 'jsonb' },
      receipt: { type: 'bytea', nullable: true },
    },
    relations: {
      lines: { type: 'one-to-many', target: 'Line', inverseSide: 'basket', cascade: true },
    },
  }),
  new EntitySchema<Line & { basket: Basket }>({
    name: 'Line',
    target: Line,
    tableName: 'lines',
    columns: { sku: { type: 'text', primary: true }, price: { type: 'numeric' } },
    relations: {
      basket: {
        type: 'many-to-one',
        target: 'Basket',
        inverseSide: 'lines',
        nullable: false,
        joinColumn: { name: 'basket_id' },
      },
    },
  }),
];

export class CreateShop {
  readonly name = 'CreateShop1700000000000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table baskets (
        id serial primary key, version int not null, owner text not null unique,
        paid_at timestamptz, extras jsonb not null, receipt bytea);
      create table lines (
        sku text primary key, price numeric not null, basket_id int not null references baskets)`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table lines, baskets');
  }
}
