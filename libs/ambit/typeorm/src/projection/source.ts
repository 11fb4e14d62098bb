import {
  at,
  fieldAt,
  invalidQuery,
  jsonPathAt,
  mappedPath,
  propertyAt,
  unknownField,
  type EntityModel,
  type Field,
} from '@ambit/core/internal';
import { jsonbOf, jsonPathSql } from '../specification/json-value.js';
import { Place } from '../specification/place.js';
import type { Compilation } from './compilation.js';
import { jsonValue } from './json-column.js';
import {
  declaredRelation,
  mappedRelation,
  relationNames,
  type Join,
  type Relation,
} from './relation.js';
import type { Value } from './value.js';
import { visibility } from './visibility.js';

/** The tables of one query or subquery. */
export interface Tables {
  readonly joined: { readonly place: Place; readonly inner: boolean; readonly on: string[] }[];
  readonly where: string[];
  /** Values that together tell its rows apart. */
  readonly keys: Value[];
}

/** A table in a projection. It joins others as paths lead to them, each with its filters. */
export class Source {
  private readonly joins = new Map<string, Source>();
  private readonly collections = new Map<string, Relation>();

  private constructor(
    readonly place: Place,
    readonly tables: Tables,
    private readonly optional: boolean,
    readonly compilation: Compilation,
  ) {
    compilation.models?.push(place.model);
  }

  /** The first table of a query. */
  static of(model: EntityModel, compilation: Compilation): Source {
    const relation = { target: model, many: true, owned: false, on: (): string[] => [] };
    return Source.through(relation, undefined, compilation);
  }

  private static through(
    relation: Relation,
    near: Place | undefined,
    compilation: Compilation,
  ): Source {
    const { place, on } = reach(relation, near, compilation);
    const source = new Source(place, { joined: [], where: on, keys: [] }, false, compilation);
    source.tables.keys.push(...source.key());
    return source;
  }

  declare(join: Join): void {
    const { name, kind } = join;
    const { model } = this.place;
    const taken = [
      ...model.fields.map((field) => field.name.split('.')[0]),
      ...relationNames(model),
    ];
    if ([...taken, ...this.joins.keys(), ...this.collections.keys()].includes(name)) {
      throw invalidQuery(`${model.name} already has a ${name}. Give the join another name.`);
    }
    const relation = declaredRelation(join, (path) => this.value(path).sql, this.compilation);
    if (kind === 'many') this.collections.set(name, relation);
    else {
      const joined = this.join(name, relation, kind === 'inner');
      if (!relation.unique) this.tables.keys.push(...joined.key());
    }
  }

  /** Follows a path to the table that has its last step. `rest` is empty for the table itself. */
  follow(asked: string): { source: Source; rest: string } {
    const { model } = this.place;
    const path = mappedPath(model, asked);
    const here = { source: this, rest: path };
    if (fieldAt(model, path) !== undefined) return here;
    const name = [...this.joins.keys(), ...relationNames(model)].find((other) =>
      `${path}.`.startsWith(`${other}.`),
    );
    const isKey = model.references.some((other) => other.name === path && other.role !== 'child');
    if (name === undefined || isKey) return here;
    let next = this.joins.get(name);
    if (!next) {
      const relation = mappedRelation(this.place, name, this.compilation);
      if (relation.many) return here;
      next = this.join(name, relation, false);
    }
    return next.follow(path.slice(name.length + 1));
  }

  /** Starts a subquery, if `name` leads to many rows. */
  collection(name: string): Source | undefined {
    const { place, compilation } = this;
    const mapped = relationNames(place.model).includes(name);
    const relation = mapped ? mappedRelation(place, name, compilation) : this.collections.get(name);
    return relation?.many ? Source.through(relation, place, compilation) : undefined;
  }

  /** @param names The path as it was written, where a key inside JSON may have dots. */
  value(path: string, names?: readonly string[]): Value {
    const { source, rest } = this.follow(path);
    const { model } = source.place;
    const field = fieldAt(model, rest);
    if (field !== undefined) return source.field(field, propertyAt(model, rest));
    const json = jsonPathAt(model, { path: rest, names });
    if (json) {
      const { type, sql } = source.field(json.field);
      const inside = jsonPathSql(jsonbOf(type, sql), json.keys, this.compilation);
      return jsonValue(`nullif(${inside}, 'null')`);
    }
    if (rest && !relationNames(model).includes(rest) && !source.collections.has(rest)) {
      throw unknownField(model, rest);
    }
    throw invalidQuery(
      `${path || model.name} is not a single value. Name its fields, or call \`select\` on it if it is a collection.`,
    );
  }

  /** @param property What the value is read as, if that is the key of a reference's target. */
  field(index: number, property?: Field): Value {
    const field = at(this.place.model.fields, index);
    const { optional } = this;
    return {
      sql: this.place.column(index),
      type: field.type,
      nullable: optional || field.nullable,
      // A transformer of a column that cannot be null need not expect one.
      decode: (text) =>
        text === null && !(field.nullable && (property ?? field).nullable)
          ? null
          : (property ?? field).decode(text),
    };
  }

  key(): Value[] {
    return this.place.model.key.map((index) => this.field(index));
  }

  private join(name: string, relation: Relation, inner: boolean): Source {
    const { place, on } = reach(relation, this.place, this.compilation);
    this.tables.joined.push({ place, inner, on });
    const joined = new Source(place, this.tables, !inner, this.compilation);
    this.joins.set(name, joined);
    return joined;
  }
}

function reach(
  { target, owned, on }: Relation,
  near: Place | undefined,
  compilation: Compilation,
): { place: Place; on: string[] } {
  const place = new Place(target, compilation.alias(), owned ? near : undefined);
  const filters = owned ? [] : visibility(place, compilation);
  return { place, on: [...on(place), ...place.isOfClass(compilation), ...filters] };
}
