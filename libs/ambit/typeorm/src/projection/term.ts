import { invalidQuery } from '@ambit/core/internal';
import type { Compilation } from './compilation.js';
import { jsonAverage, jsonExtreme, jsonSum } from './json-column.js';
import type { Value } from './value.js';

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
      sql: value.isJsonPath ? jsonSum(value) : `coalesce(sum(${value.sql}), '0')`,
      nullable: false,
    }));
  }

  min(): Term {
    return this.extreme('min');
  }

  max(): Term {
    return this.extreme('max');
  }

  avg(): Term {
    return this.aggregate((value) => ({
      sql: `trim_scale(${value.isJsonPath ? jsonAverage(value) : `avg(${value.sql})`}::numeric)`,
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

  private extreme(name: 'min' | 'max'): Term {
    return this.aggregate((value) => ({
      ...value,
      sql: value.isJsonPath ? jsonExtreme(name, value) : `${name}(${value.sql})`,
      nullable: true,
    }));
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
