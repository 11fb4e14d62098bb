import { checkOneOf, checkOptionNames, checkWhole, invalidOption } from '@ambit/core/internal';
import { conditionOf } from '@ambit/domain/internal';
import type { Class } from 'ambit-uow';
import type { Criteria, OrderBy } from 'ambit-uow/domain';
import { blameCursor } from './keyset.js';
import { Plan, type Definition } from './plan.js';
import type { Join } from './relation.js';
import type { Columns, Expression, Page, RowOf, Shape, SortOrder, SortValues } from './types.js';

const MAX_PAGE_SIZE = 10_000;

type Path<T> = keyof OrderBy<T> & string;
/** For each field of the joined class, the field of ours that it must equal. */
type On<Theirs, Ours> = { readonly [Name in Path<Theirs>]?: Path<Ours> };
type With<T, Name extends string, Joined> = T & { readonly [Key in Name]: Joined };
interface PageOptions {
  readonly size: number;
  readonly after?: string | undefined;
  /** Also counts the rows of all pages, which costs as much as `count`. */
  readonly total?: boolean | undefined;
}
type SqlCondition<T> = (row: Columns<T>) => Expression<boolean | null>;

/** Starts a projection of a root or a child. It runs in the ambient scope, under its filters. */
export function from<T extends object>(type: Class<T>): Projection<T> {
  return new Projection({ type, joins: [], conditions: [], dropped: [], whereSql: [], having: [] });
}

/** A query for plain, frozen rows. Each step gives a new one, so it is safe as a constant. */
export class Projection<T, Row = never> {
  readonly #definition: Definition;

  constructor(definition: unknown) {
    this.#definition = definition as Definition;
  }

  /** Adds a row of another class under `name`, and drops the rows that have none. */
  join<Name extends string, Other extends object>(
    name: Name,
    type: Class<Other>,
    on: On<Other, T>,
  ): Projection<With<T, Name, Other>, Row> {
    return this.#join({ name, type, on, kind: 'inner' });
  }

  /** As `join`, but a row that has none gets null. */
  leftJoin<Name extends string, Other extends object>(
    name: Name,
    type: Class<Other>,
    on: On<Other, T>,
  ): Projection<With<T, Name, Other | null>, Row> {
    return this.#join({ name, type, on, kind: 'left' });
  }

  /** Adds the rows of another class as a collection, to select, count, sum or test. */
  joinMany<Name extends string, Other extends object>(
    name: Name,
    type: Class<Other>,
    on: On<Other, T>,
  ): Projection<With<T, Name, readonly Other[]>, Row> {
    return this.#join({ name, type, on, kind: 'many' });
  }

  /** Keeps the rows that meet the criteria, and those of every other `where`. */
  where(criteria: Criteria<T>): Projection<T, Row> {
    const dropped = [...this.#definition.dropped];
    const condition = conditionOf(criteria, { onDropped: (warning) => dropped.push(warning) });
    return this.#with({ conditions: [...this.#definition.conditions, condition], dropped });
  }

  /** As `where`, for a `sql.boolean` template. */
  whereSql(condition: SqlCondition<T>): Projection<T, Row> {
    return this.#with({ whereSql: [...this.#definition.whereSql, condition] });
  }

  select<Selected extends Shape>(
    shape: (row: Columns<T>) => Selected,
  ): Projection<T, RowOf<Selected>> {
    return this.#with({ shape });
  }

  /** Gives a row for each combination of these selected values. With none, one row in all. */
  groupBy(...names: Path<Row>[]): Projection<T, Row> {
    return this.#with({ groupBy: names });
  }

  /** Keeps the groups that meet a `sql.boolean` template. */
  having(condition: SqlCondition<T>): Projection<T, Row> {
    return this.#with({ having: [...this.#definition.having, condition] });
  }

  /**
   * As `orderBy` alone, with names for values that are not selected. A page's cursor holds them too.
   *
   * @example
   * ```ts
   * titles.orderBy({ placed: 'desc' }, (order) => ({ placed: order.placedAt }));
   * ```
   */
  orderBy<Name extends string>(
    orderBy: SortOrder<Row, Name>,
    sortValues: SortValues<T, Name>,
  ): Projection<T, Row>;
  /** Sorts by selected values. Ties go by the key or the group, so the order is stable. */
  orderBy(orderBy: OrderBy<Row>): Projection<T, Row>;
  orderBy(orderBy: object, sortValues?: unknown): Projection<T, Row> {
    return this.#with({ orderBy, sortValues });
  }

  async all(
    range: { readonly limit?: number; readonly offset?: number } = {},
  ): Promise<readonly Row[]> {
    checkOptionNames(range, ['limit', 'offset']);
    checkWhole('limit', range.limit, 0);
    checkWhole('offset', range.offset, 0);
    const plan = new Plan(this.#definition);
    return Object.freeze(
      await plan.host.rows(plan.rows(range), (cells) => plan.build(cells) as Row),
    );
  }

  async first(): Promise<Row | undefined> {
    return (await this.all({ limit: 1 }))[0];
  }

  /** How many rows `all` would give. */
  async count(): Promise<number> {
    const plan = new Plan(this.#definition);
    const [count] = await plan.host.rows(plan.count(), ([text]) => text);
    return Number(count);
  }

  /** As `page` alone, with the number of rows on all pages, from the same statement. */
  page(
    options: PageOptions & { readonly total: true },
  ): Promise<Page<Row> & { readonly total: number }>;
  /** A keyset page: unlike an offset, it skips and repeats no row when others come and go. */
  page(options: PageOptions): Promise<Page<Row>>;
  async page(options: PageOptions): Promise<Page<Row>> {
    checkOptionNames(options, ['size', 'after', 'total']);
    const { after, total = false } = options;
    checkOneOf('total', total, [true, false]);
    const size = batch('size', options.size);
    const plan = new Plan(this.#definition);
    const reading = plan.host.rows(plan.page(size + 1, after, total), (cells) => cells);
    const records = await (after === undefined ? reading : reading.catch(blameCursor));
    const last = records.length > size ? records[size - 1] : undefined;
    const page = {
      items: Object.freeze(records.slice(0, size).map((record) => plan.build(record) as Row)),
      next: last && plan.cursorAfter(last),
    };
    if (!total) return Object.freeze(page);
    // The rows carry the total, and all of those after a cursor may have gone.
    const counted = records[0]?.at(-1) ?? (after === undefined ? 0 : await this.count());
    return Object.freeze({ ...page, total: Number(counted) });
  }

  /** Reads through a cursor, 1,000 rows at a time by default. Finish the loop inside the scope. */
  async *stream(options: { readonly batchSize?: number } = {}): AsyncGenerator<Row, void> {
    checkOptionNames(options, ['batchSize']);
    const size = batch('batchSize', options.batchSize ?? 1_000);
    const plan = new Plan(this.#definition);
    for await (const records of plan.host.batches(plan.rows({}), size)) {
      for (const record of records) yield plan.build(record) as Row;
    }
  }

  #join<Joined>(join: Join): Projection<Joined, Row> {
    return this.#with({ joins: [...this.#definition.joins, join] });
  }

  #with<Next, NextRow>(change: Partial<Definition>): Projection<Next, NextRow> {
    return new Projection({ ...this.#definition, ...change });
  }
}

function batch(name: string, size: number): number {
  if (Number.isInteger(size) && size >= 1 && size <= MAX_PAGE_SIZE) return size;
  throw invalidOption(name, size, `a whole number from 1 to ${MAX_PAGE_SIZE}`);
}
