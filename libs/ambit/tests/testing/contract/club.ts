import { EntitySchema } from 'typeorm';

export class Money {
  constructor(readonly cents: number) {}

  toCents(): number {
    return this.cents;
  }
}

export class Address {
  declare city: string;
  declare zip: string | null;
}

export class Tag {
  declare id: number;
  declare tenantId: string;
  declare name: string;
  declare parent: Tag | null;
  declare deletedAt: Date | null;
}

export class Visit {
  declare memberId: number;
  declare day: string;
  declare minutes: number;
}

export class Member {
  [column: string]: any;
  points = 5;
}

export class Pet {
  declare id: number;
}

export class Dog extends Pet {
  declare breed: string;
}

const id = { type: 'int', primary: true } as const;
const optional = (type: any, more = {}) => ({ type, nullable: true, ...more });
const through = (to, from) => ({
  transformer: {
    to: (value) => (value == null ? value : to(value)),
    from: (value) => (value == null ? value : from(value)),
  },
});

/** Tenants, soft delete, inheritance, and values that JSON changes. */
export const club = [
  new EntitySchema<any>({
    name: 'Tag',
    target: Tag,
    columns: {
      id: { ...id, generated: 'increment' },
      tenantId: { type: 'text' },
      name: { type: 'text' },
      code: optional('text', { unique: true }),
      deletedAt: optional('timestamptz', { deleteDate: true }),
    },
    relations: { parent: { type: 'many-to-one', target: 'Tag' } },
    uniques: [{ columns: ['tenantId', 'parent', 'name'] }],
  }),
  new EntitySchema<any>({
    name: 'Member',
    target: Member,
    columns: {
      id,
      tenantId: { type: 'text' },
      points: { type: 'int' },
      joined: optional('timestamptz'),
      seen: optional('timestamp', { array: true }),
      born: optional('date'),
      active: optional('boolean'),
      credit: optional('numeric', { precision: 8, scale: 2 }),
      level: optional('enum', { enum: ['low', 'high'] }),
      photo: optional('bytea'),
      stay: optional('interval'),
      words: optional('simple-array'),
      extras: optional('jsonb'),
      fee: optional(
        'int',
        through(
          (fee) => fee.toCents(),
          (cents) => new Money(cents),
        ),
      ),
      number: optional('bigint', through(String, BigInt)),
      due: optional(
        'text',
        through(
          (due) => due.toISOString(),
          (text) => new Date(text),
        ),
      ),
      tagId: optional('int'),
      edited: { type: 'timestamptz', updateDate: true },
      version: { type: 'int', version: true },
    },
    embeddeds: {
      address: {
        schema: new EntitySchema<Address>({
          name: 'Address',
          target: Address,
          columns: { city: optional('text'), zip: optional('text') },
        }),
      },
    },
    relations: {
      tag: { type: 'many-to-one', target: 'Tag', joinColumn: { name: 'tagId' } },
      tags: { type: 'many-to-many', target: 'Tag', joinTable: true },
      visits: { type: 'one-to-many', target: 'Visit', inverseSide: 'member', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Visit',
    target: Visit,
    columns: { memberId: id, day: { type: 'date', primary: true }, minutes: { type: 'int' } },
    relations: {
      member: {
        type: 'many-to-one',
        target: 'Member',
        inverseSide: 'visits',
        joinColumn: { name: 'memberId' },
        orphanedRowAction: 'delete',
      },
    },
  }),
  new EntitySchema<any>({
    name: 'Pet',
    target: Pet,
    columns: { tenantId: { type: 'text', primary: true }, id },
    inheritance: { pattern: 'STI', column: { name: 'kind', type: 'varchar' } },
  }),
  new EntitySchema<any>({
    name: 'Dog',
    target: Dog,
    type: 'entity-child',
    columns: { breed: optional('text') },
  }),
];
