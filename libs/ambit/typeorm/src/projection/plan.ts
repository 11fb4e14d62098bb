import { invalidQuery, QueryHost, type Cells, type Query } from '@ambit/core/internal';
import { warnOfDropped, type Condition } from '@ambit/domain/internal';
import type { Class } from 'ambit-uow';
import { textForm } from '../values/text-form.js';
import { unselected, valueOf, withColumns } from './columns.js';
import { Compilation } from './compilation.js';
import { conditionSql } from './condition-sql.js';
import { afterSql, cursorOf, positionOf } from './keyset.js';
import type { Join } from './relation.js';
import { selectSql, type Clauses, type Sort } from './select-sql.js';
import { Selected } from './selected.js';
import { Source } from './source.js';
import { counted } from './term.js';
import type { Value } from './value.js';

/** All that has been said of a projection. The callbacks run anew for each statement. */
export interface Definition {
  readonly type: Class;
  readonly joins: readonly Join[];
  readonly conditions: readonly Condition[];
  /** The warnings of its criteria, which wait for a scope to take them. */
  readonly dropped: readonly string[];
  readonly whereSql: readonly unknown[];
  readonly having: readonly unknown[];
  readonly shape?: unknown;
  readonly groupBy?: readonly string[];
  readonly orderBy?: object;
  readonly sortValues?: unknown;
}

/** One statement of a projection, under the tenant and the filters of the ambient scope. */
export class Plan {
  readonly host: QueryHost;
  private readonly compilation: Compilation;
  private readonly source: Source;
  private readonly selected: Selected | undefined;
  private readonly groups: Value[] | undefined;
  private readonly having: string[];
  private sorts: Sort[] | undefined;

  constructor(private readonly definition: Definition) {
    const { type, joins, conditions, whereSql, having, shape, groupBy } = definition;
    this.host = new QueryHost(type);
    definition.dropped.forEach(warnOfDropped);
    const compilation = (this.compilation = new Compilation(this.host));
    const source = (this.source = Source.of(this.host.model, compilation));
    const sqlOf = (callback: unknown): string =>
      valueOf(withColumns(source, callback), compilation).sql;
    for (const join of joins) source.declare(join);
    source.tables.where.push(
      ...conditions.map((condition) => conditionSql(source, condition)),
      ...whereSql.map(sqlOf),
    );
    this.having = having.map(sqlOf);
    if (shape) this.selected = new Selected(withColumns(source, shape), compilation);
    if (groupBy || compilation.aggregated) {
      this.groups = (groupBy ?? []).flatMap((name) => this.selection.under(name));
    }
  }

  rows(range: Pick<Clauses, 'limit' | 'offset'>): Query {
    return this.query(this.sql(this.selection.values, { ...range, order: this.order }));
  }

  /** Also reads each row's place in the order, and then the total if that is wanted. */
  page(limit: number, after: unknown, withTotal: boolean): Query {
    const total = withTotal ? [counted(`(${this.countSql()})`)] : [];
    const { order } = this;
    if (after !== undefined) {
      const condition = afterSql(
        order,
        positionOf(after, this.sorting, order.length),
        this.compilation,
      );
      (this.groups ? this.having : this.source.tables.where).push(condition);
    }
    const values = [...this.selection.values, ...order.map(({ value }) => value), ...total];
    return this.query(this.sql(values, { limit, order }));
  }

  count(): Query {
    return this.query(this.countSql());
  }

  build(cells: Cells): unknown {
    return this.selection.build(cells);
  }

  /** The cursor after a row that `page` read. */
  cursorAfter(cells: Cells): string {
    const start = this.selection.values.length;
    return cursorOf(cells.slice(start, start + this.order.length), this.sorting);
  }

  private countSql(): string {
    const rows = this.sql(this.selected?.values ?? this.source.key(), {});
    return `select count(*) from (${rows}) counted`;
  }

  /** Written on demand: a count has no sort, and the server refuses parameters that it does not use. */
  private get order(): Sort[] {
    if (this.sorts) return this.sorts;
    const { orderBy, sortValues } = this.definition;
    const sorts = orderBy ? this.selection.sorts(orderBy, unselected(this.source, sortValues)) : [];
    const descending = sorts.at(-1)?.descending ?? false;
    const ties = (this.groups ?? this.source.tables.keys).filter(
      ({ sql }) => !sorts.some(({ value }) => value.sql === sql),
    );
    return (this.sorts = [...sorts, ...ties.map((value) => ({ value, descending }))]);
  }

  private get selection(): Selected {
    if (this.selected) return this.selected;
    throw invalidQuery('Say what to read, with `select((row) => ({ id: row.id }))`.');
  }

  private get sorting(): string {
    const { orderBy, groupBy, sortValues } = this.definition;
    const named = sortValues ? [...unselected(this.source, sortValues).keys()] : [];
    return JSON.stringify([this.host.model.name, orderBy, groupBy, ...named]);
  }

  private sql(values: readonly Value[], clauses: Omit<Clauses, 'columns'>): string {
    return selectSql(this.source, {
      ...clauses,
      columns: values.map(({ type, sql }) => textForm(type, sql)),
      groups: this.groups?.map(({ sql }) => sql),
      having: this.having,
    });
  }

  private query(text: string): Query {
    const { values, models } = this.compilation;
    return { text, values, models };
  }
}
