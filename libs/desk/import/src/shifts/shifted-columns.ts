import type { Cell } from '../sheets/grid.js';
import { lookOf } from './look.js';

const MIN_NUMBERS = 5;

type Test = (cells: readonly Cell[], inNumberColumn: boolean) => boolean;

const countries: Test = (cells) =>
  cells.filter((cell) => lookOf(cell) === 'country').length * 2 > cells.length;

const numbers =
  (test: (values: readonly number[]) => boolean): Test =>
  (cells, inNumberColumn) =>
    inNumberColumn &&
    cells.length >= MIN_NUMBERS &&
    test(cells.map((cell) => Number(String(cell).replace(',', '.'))));

const customerNumbers = numbers((values) =>
  values.every(
    (value) =>
      Number.isInteger(value) && value >= 1000 && String(value).length === String(values[0]).length,
  ),
);

const discounts = numbers((values) => values.every((value) => value >= 0 && value < 1));

const flags = numbers((values) => [...new Set(values)].sort().join() === '0,1');

/**
 * When every row has shifted, no row shows what the columns should be like. These columns are known
 * by their values wherever those stand. A test gets the filled cells of some other column.
 */
export const LANDMARKS: Readonly<Record<string, Test | undefined>> = {
  Country: countries,
  country: countries,
  shipCountry: countries,
  CustomerID: customerNumbers,
  Discount: discounts,
  discount: discounts,
  discontinued: flags,
};
