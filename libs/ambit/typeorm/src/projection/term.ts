import { invalidQuery } from '@ambit/core/internal';
import type { Compilation } from './compilation.js';

/** One value in a statement. */
export interface Value {
  readonly sql: string;
  /** PostgreSQL's name for its type, or `list` for related rows. */
  readonly type: string;
  readonly nullable: boolean;
  decode(text: string | null): unknown;
}

const TERM = Symbol.for('ambit.term');

/** What an `Expression` is on the inside. It becomes SQL anew for each statement. */
export class Term {
  readonly [TERM] = true;

  constructor(readonly compile: (compilation: Compilation) => Value) {}

  static is(value: unknown): value is Term {
    return typeof value === 'object' && value !== null && TERM in value;
  }

  map(convert: (value: unknown) => unknown): Term {
    if (typeof convert !== 'function') throw invalidQuery('`map` takes a function.');
    return new Term((compilation) => {
      const value = this.compile(compilation);
      return { ...value, decode: (text) => convert(value.decode(text)) };
    });
  }

  sum(): Term {
    return this.aggregate((value) => ({
      ...value,
      sql: `coalesce(sum(${value.sql}), '0')`,
      nullable: false,
    }));
  }

  min(): Term {
    return this.aggregate((value) => ({ ...value, sql: `min(${value.sql})`, nullable: true }));
  }

  max(): Term {
    return this.aggregate((value) => ({ ...value, sql: `max(${value.sql})`, nullable: true }));
  }

  avg(): Term {
    return this.aggregate(({ sql }) => ({
      sql: `trim_scale(avg(${sql})::numeric)`,
      type: 'numeric',
      nullable: true,
      decode: (text) => text,
    }));
  }

  count(): Term {
    return this.aggregate(({ sql }) => counted(`count(${sql})`));
  }

  countDistinct(): Term {
    return this.aggregate(({ sql }) => counted(`count(distinct ${sql})`));
  }

  private aggregate(wrap: (value: Value) => Value): Term {
    return new Term((compilation) => {
      compilation.aggregated = true;
      return wrap(this.compile(compilation));
    });
  }
}

export function counted(sql: string): Value {
  return { sql, type: 'int8', nullable: false, decode: Number };
}
