import {
  at,
  freezeData,
  invalidQuery,
  isObject,
  isPlain,
  show,
  sortsOf,
  type Cells,
} from '@ambit/core/internal';
import { recorded, recorder } from '@ambit/domain/internal';
import { tableFor } from '../mapping/read-mapping.js';
import type { Compilation } from './compilation.js';
import { sortValuesOf } from './json-column.js';
import type { Sort } from './select-sql.js';
import type { Source } from './source.js';
import { Term } from './term.js';
import type { Value } from './value.js';

type Build = (cells: Cells) => unknown;

/** Values to sort by that the rows do not have, by name. */
export type Unselected = ReadonlyMap<string, () => Value>;

/** What a `select` asked for: the values to read, and the way from their texts to a frozen row. */
export class Selected {
  readonly values: Value[] = [];
  readonly build: Build;
  private readonly byPath = new Map<string, Value>();

  constructor(
    shape: unknown,
    private readonly compilation: Compilation,
  ) {
    if (!isObject(shape) || !isPlain(shape) || Object.keys(shape).length === 0) {
      throw invalidQuery('`select` must give an object, as in `(order) => ({ id: order.id })`.');
    }
    this.build = this.object(shape, '');
  }

  sorts(orderBy: unknown, unselected: Unselected): Sort[] {
    return sortsOf(orderBy).flatMap(({ path, descending }) => {
      const found = unselected.get(path)?.() ?? this.byPath.get(path);
      if (!found || found.type === 'list') throw this.unknown('sort', path, [...unselected.keys()]);
      return sortValuesOf(found).map((value) => ({ value, descending }));
    });
  }

  /** The value of that name, or all the values beneath it. */
  under(name: string): Value[] {
    const found = [...this.byPath].filter(([path]) => `${path}.`.startsWith(`${name}.`));
    if (found.length === 0) throw this.unknown('group', name);
    return found.map(([, value]) => value);
  }

  private object(shape: object, prefix: string): Build {
    const names = Object.keys(shape);
    const builds = Object.values(shape).map((part, n) => this.part(part, prefix + at(names, n)));
    return (cells) => {
      const row: Record<string, unknown> = {};
      for (let n = 0; n < names.length; n++) row[at(names, n)] = at(builds, n)(cells);
      return Object.freeze(row);
    };
  }

  private part(part: unknown, path: string): Build {
    if (Term.is(part)) return this.leaf(part.compile(this.compilation), path);
    const column = recorded(part);
    if (column) {
      const source = column.origin as Source;
      return (
        this.embedded(source, column.path, path) ??
        this.leaf(source.value(column.path, column.names), path)
      );
    }
    if (isObject(part) && isPlain(part) && !Array.isArray(part))
      return this.object(part, `${path}.`);
    throw invalidQuery(`Cannot select ${show(part)} as ${path}: it is no column or expression.`);
  }

  private leaf(value: Value, path: string): Build {
    const position = this.values.push(value) - 1;
    this.byPath.set(path, value);
    return (cells) => freezeData(value.decode(cells[position] as string | null));
  }

  /** The fields of an embedded value, or `undefined` if the column is not one. */
  private embedded(start: Source, column: string, path: string): Build | undefined {
    const { source, rest } = start.follow(column);
    const { model } = source.place;
    const names = model.fields
      .filter((_, index) => tableFor(model).columns[index]?.isSelect)
      .filter(({ name, virtual }) => !virtual && name.startsWith(`${rest}.`))
      .map(({ name }) => at(name.slice(rest.length + 1).split('.'), 0));
    if (names.length === 0) return undefined;
    const parts = [...new Set(names)].map((name) => [name, columnAt(start, `${column}.${name}`)]);
    const build = this.object(Object.fromEntries(parts) as object, `${path}.`);
    const key = at(source.key(), 0);
    if (!key.nullable) return build;
    const marker = { ...key, sql: `(${key.sql} is null)`, type: 'bool', decode: String };
    const absent = this.leaf(marker, `${path}.`);
    return (cells) => (absent(cells) === 't' ? null : build(cells));
  }

  private unknown(action: string, name: string, others: readonly string[] = []): Error {
    const names = [...this.byPath].filter(
      ([path, { type }]) => type !== 'list' && !path.endsWith('.'),
    );
    const hint =
      action === 'sort'
        ? ' To sort by another, give it a name: `orderBy(order, (row) => ({ … }))`, or `sortValues` in a collection.'
        : '';
    return invalidQuery(
      `Cannot ${action} by ${show(name)}. Name a value that is selected: ${[...names.map(([path]) => path), ...others].join(', ')}.${hint}`,
    );
  }
}

function columnAt(source: Source, path: string): unknown {
  return recorder(() => undefined, source, path.split('.'));
}
