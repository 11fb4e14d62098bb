import type { DataSource } from 'typeorm';
import { toText } from './to-text.js';

// With three decimals, a string may be an amount with a separator of thousands, as the server prints it.
const DECIMAL = /^-?\d*\.(\d{1,2}|\d{4,})$/;

const decimalPoints = new WeakMap<DataSource, string>();

/** Keeps the decimal point of `lc_monetary`, from how the server prints `0.5::money`. */
export function learnDecimalPoint(dataSource: DataSource, half: string): void {
  decimalPoints.set(dataSource, /0(\D)5/.exec(half)?.[1] ?? '.');
}

/** Where the decimal point is a comma, the server would read `12.5` as 125. */
export function moneyText(amount: unknown, dataSource: DataSource): string {
  const text = toText(amount);
  const isDecimal = typeof amount === 'number' || DECIMAL.test(text);
  return isDecimal ? text.replace('.', decimalPoints.get(dataSource) ?? '.') : text;
}
