import { parseArgs } from 'node:util';
import type { Plan } from './drill.js';
import { isSafeguard, SAFEGUARDS } from './safeguards.js';

export const USAGE = `npm run drill -- [--orders 5000] [--seed 1] [--without ${Object.keys(SAFEGUARDS).join('|')} | --prove] [--json]`;

export interface Arguments {
  readonly plans: readonly Plan[];
  /** Whether a drill that lacks a safeguard is meant to fail. */
  readonly prove: boolean;
  readonly json: boolean;
}

export function parseArguments(args: string[]): Arguments {
  const { values } = parseArgs({
    args,
    options: {
      orders: { type: 'string', default: '5000' },
      seed: { type: 'string', default: '1' },
      without: { type: 'string' },
      prove: { type: 'boolean', default: false },
      json: { type: 'boolean', default: false },
    },
  });
  const { without, prove, json } = values;
  if (without !== undefined && (prove || !isSafeguard(without))) {
    throw new Error('--without takes the name of one safeguard, and does not go with --prove.');
  }
  const orders = wholeNumber('--orders', values.orders, 100, 50_000);
  const seed = wholeNumber('--seed', values.seed, 0, 2 ** 32);
  const lacking = prove ? [undefined, ...Object.keys(SAFEGUARDS).filter(isSafeguard)] : [without];
  return { plans: lacking.map((each) => ({ orders, seed, without: each })), prove, json };
}

function wholeNumber(name: string, text: string, least: number, most: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && value >= least && value <= most) return value;
  throw new Error(`${name} must be a whole number from ${least} to ${most}.`);
}
