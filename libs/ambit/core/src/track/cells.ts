import type { EntityModel, Field, Row, Stored } from '../model/model.js';
import { compile } from './compile.js';

/** A mutable value, remembered by its stored form. */
export class Encoded {
  /** A plain `Date` goes by its time, since it is dear to spell and seldom edited. */
  private readonly form: Stored | number;

  constructor(
    private readonly field: Field,
    value: object,
  ) {
    const isDate = !field.transformed && Object.getPrototypeOf(value) === Date.prototype;
    this.form = (isDate && (value as Date).getTime()) || field.encode(value);
  }

  get text(): Stored {
    const { field, form } = this;
    return typeof form === 'number' ? field.encode(new Date(form)) : form;
  }

  equals(other: Encoded): boolean {
    return this.form === other.form || this.text === other.text;
  }
}

/** What a property held: a primitive as it was, an object as `Encoded`. */
export type Cell = unknown;

export function capture(field: Field, entity: object): Cell {
  return cellOf(field, field.read(entity));
}

export function sameCell(a: Cell, b: Cell): boolean {
  return Object.is(a, b) || (a instanceof Encoded && b instanceof Encoded && a.equals(b));
}

/** The stored form of a cell. */
export function storedOf(field: Field, cell: Cell): Stored | undefined {
  if (cell === undefined) return undefined;
  return typeof cell === 'object' && cell !== null ? (cell as Encoded).text : field.encode(cell);
}

export function cellOf(field: Field, value: unknown): Cell {
  return typeof value === 'object' && value !== null ? new Encoded(field, value) : value;
}

/** The functions above, for all the fields of one class at once. */
interface CellFunctions {
  capture(entity: object): Cell[];
  matches(entity: object, cells: readonly Cell[]): boolean;
  /** The row that an insert of these cells gives. */
  newRow(cells: readonly Cell[]): Row;
}

const functionsByModel = new WeakMap<EntityModel, CellFunctions>();

export function cellFunctionsOf(model: EntityModel): CellFunctions {
  let functions = functionsByModel.get(model);
  if (!functions) functionsByModel.set(model, (functions = generated(model) ?? plain(model)));
  return functions;
}

function plain({ fields }: EntityModel): CellFunctions {
  return {
    capture: (entity) => fields.map((field) => capture(field, entity)),
    matches: (entity, cells) =>
      fields.every((field, n) => sameCell(cells[n], capture(field, entity))),
    newRow: (cells) =>
      fields.map((field, n) => (field.insertable ? storedOf(field, cells[n]) : undefined)),
  };
}

// V8 would learn to make a literal's arrays in the old generation, which is dear to collect.
function listOf(...items: unknown[]): unknown[] {
  return items;
}

function generated({ name, fields }: EntityModel): CellFunctions | undefined {
  const cells = fields.map((_, n) => `cellOf(f${n}, f${n}.read(entity))`);
  const same = cells.map((cell, n) => `sameCell(cells[${n}], ${cell})`);
  const stored = fields.map(({ insertable }, n) =>
    insertable ? `storedOf(f${n}, cells[${n}])` : 'undefined',
  );
  // V8 shares the call sites of equal texts, which the name keeps apart.
  return compile(
    `${JSON.stringify(`class ${name}`)}, {
      capture: (entity) => listOf(${cells.join(', ')}),
      matches: (entity, cells) => ${same.join(' && ')},
      newRow: (cells) => listOf(${stored.join(', ')}),
    }`,
    {
      listOf,
      cellOf,
      sameCell,
      storedOf,
      ...Object.fromEntries(fields.map((field, n) => [`f${n}`, field])),
    },
  );
}
