import Big from 'big.js';

/** Every digit of an amount: up to its cents, and those beyond. */
export function splitAmount(amount: string): [toCents: string, beyond: string] {
  const [whole = '', fraction = ''] = Big(amount).toFixed().split('.');
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',').replace('-', '−');
  return [`${grouped}.${fraction.slice(0, 2).padEnd(2, '0')}`, fraction.slice(2)];
}

export function formatAmount(amount: string): string {
  return splitAmount(amount).join('');
}

/** `0.125` as `12.5`. */
export function toPercent(fraction: string): string {
  return Big(fraction).times(100).toFixed();
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

/** `1 order`, `2 orders`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
