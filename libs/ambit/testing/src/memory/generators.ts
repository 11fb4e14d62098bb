import { randomUUID } from 'node:crypto';
import { at, type EntityModel, type Stored } from '@ambit/core/internal';
import { tableFor, type Table } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';

export type Column = Table['columns'][number];

const LITERAL = /^(?:'((?:[^']|'')*)'|(-?[\d.]+|true|false))(?:::[\w ".[\]]+)?$/i;
const CLOCK =
  /^((now|(clock|transaction|statement)_timestamp)\(\)|(current_|local)timestamp(\(\d\))?|current_date)$/i;
const UUID = /^(gen_random_uuid|uuid_generate_v[14])\(\)$/i;
const SEQUENCE = /^nextval\('(.+?)'/i;

/** The values that PostgreSQL would make up. As there, a rollback does not turn a sequence back. */
export class Generators {
  private readonly sequences = new Map<unknown, number>();

  next(sequence: unknown): string {
    const value = (this.sequences.get(sequence) ?? 0) + 1;
    this.sequences.set(sequence, value);
    return String(value);
  }

  key(model: EntityModel, field: number): string {
    const key = this.fallback(model, field, new Date());
    if (key !== null) return key;
    throw new AmbitError(
      'INVALID_ID',
      `${model.name}.${at(model.fields, field).name} is not generated. Give it a value yourself.`,
      { aggregate: model.name },
    );
  }

  /** What a column holds when a write gives it nothing. */
  fallback(model: EntityModel, field: number, now: Date): Stored {
    const column = at(tableFor(model).columns, field);
    const { type, name } = at(model.fields, field);
    if (column.isGenerated) {
      return column.generationStrategy === 'uuid' ? randomUUID() : this.next(column);
    }
    if (column.isCreateDate || column.isUpdateDate) return momentAs(type, now);
    const sql =
      column.asExpression ?? column.entityMetadata.connection.driver.normalizeDefault(column);
    if (sql == null || /^null$/i.test(sql)) return null;
    if (CLOCK.test(sql)) return momentAs(type, now);
    if (UUID.test(sql)) return randomUUID();
    const [, sequence] = SEQUENCE.exec(sql) ?? [];
    if (sequence) return this.next(sequence);
    const [, quoted, bare] = LITERAL.exec(sql) ?? [];
    const literal = quoted?.replaceAll("''", "'") ?? bare;
    if (literal !== undefined) return literal;
    throw new AmbitError(
      'UNSUPPORTED_MAPPING',
      `${model.name}.${name} gets its value from \`${sql}\`, which the memory store cannot work ` +
        'out. Test this class on PostgreSQL, in a `sandbox`.',
      { aggregate: model.name },
    );
  }
}

/** A moment as text. A type with no time zone gets local time, which is how `pg` reads it. */
export function momentAs(type: string, moment: Date): string {
  const offset = type === 'timestamptz' ? 0 : moment.getTimezoneOffset() * 60_000;
  const text = new Date(moment.getTime() - offset).toISOString().replace('T', ' ');
  if (type === 'date') return text.slice(0, 10);
  return text.replace('Z', type === 'timestamptz' ? '+00' : '');
}
