import type { DataSource } from 'typeorm';
import type { Step } from '../connection/step.js';
import { toText } from './to-text.js';

// With three decimals, a string may be an amount with a separator of thousands, as the server prints it.
const DECIMAL = /^-?\d*\.(\d{1,2}|\d{4,})$/;

const decimalPoints = new WeakMap<DataSource, string>();

/** Learns the decimal point of `lc_monetary`, if a column needs it. */
export function moneySteps(dataSource: DataSource): Step[] {
  const columns = dataSource.entityMetadatas.flatMap((entity) => entity.columns);
  if (!columns.some(({ type }) => type === 'money')) return [];
  const take: Step['take'] = ({ rows }) =>
    void decimalPoints.set(dataSource, /0(\D)5/.exec(rows[0]?.[0] ?? '')?.[1] ?? '.');
  return [{ text: 'select 0.5::money', take }];
}

/** Where the decimal point is a comma, the server would read `12.5` as 125. */
export function moneyText(amount: unknown, dataSource: DataSource): string {
  const text = toText(amount);
  const isDecimal = typeof amount === 'number' || DECIMAL.test(text);
  return isDecimal ? text.replace('.', decimalPoints.get(dataSource) ?? '.') : text;
}
