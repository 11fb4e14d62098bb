import type { GetOptions } from 'ambit-uow/domain';
import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';
import type { Isolation, OpenOptions, ReadOptions, RunOptions } from './options.js';

const PROPAGATIONS = [
  'required',
  'requires-new',
  'nested',
  'supports',
  'not-supported',
  'mandatory',
  'never',
];
const LOCKS = ['update', 'share', 'no-wait', 'skip-locked', 'optimistic'];
/** From the weakest to the strictest. */
export const ISOLATIONS: readonly Isolation[] = [
  'read-committed',
  'repeatable-read',
  'serializable',
];
const MAX_MS = 2 ** 31 - 1;

export function invalidOption(name: string, value: unknown, expected: string): AmbitError {
  return new AmbitError('INVALID_OPTION', `\`${name}\` must be ${expected}, not ${show(value)}.`);
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null)
    throw invalidOption('options', options, 'an object');
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    throw new AmbitError(
      'INVALID_OPTION',
      `There is no option \`${name}\`. There is: ${known.join(', ')}.`,
    );
  }
}

export function checkWhole(name: string, value: unknown, least: number): void {
  if (value === undefined) return;
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= MAX_MS)
    return;
  throw invalidOption(name, value, `a whole number from ${least} to ${MAX_MS}`);
}

export function checkOneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
  if (value !== undefined && !allowed.includes(value))
    throw invalidOption(name, value, `one of ${allowed.join(', ')}`);
}

/** Also takes SQL's and TypeORM's spelling, such as `REPEATABLE READ`. */
export function parseIsolation(value: unknown): Isolation | undefined {
  const level = typeof value === 'string' ? value.toLowerCase().replace(' ', '-') : value;
  checkOneOf('isolation', level, ISOLATIONS);
  return level as Isolation | undefined;
}

function checkDeadline(options: ReadOptions, others: readonly string[]): void {
  checkOptionNames(options, [...others, 'name', 'timeout', 'signal']);
  const { name, timeout, signal } = options;
  if (name !== undefined && typeof name !== 'string') throw invalidOption('name', name, 'a string');
  checkWhole('timeout', typeof timeout === 'number' ? Math.ceil(timeout) : timeout, 1);
  checkSignal(signal);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw invalidOption('signal', signal, 'an AbortSignal');
  }
}

export function checkRunOptions(options: RunOptions): void {
  checkDeadline(options, ['propagation', 'retry', 'group', 'isolation', 'lockTimeout']);
  checkOneOf('group', options.group, [true, false]);
  checkOneOf('propagation', options.propagation, PROPAGATIONS);
  checkWhole('lockTimeout', options.lockTimeout, 1);
  parseIsolation(options.isolation);
  const { retry } = options;
  if (typeof retry !== 'object' || retry === null) return checkWhole('retry', retry, 0);
  checkOptionNames(retry, ['retries', 'delay', 'maxDelay']);
  checkWhole('retry.retries', retry.retries ?? null, 0);
  checkWhole('retry.delay', retry.delay, 0);
  checkWhole('retry.maxDelay', retry.maxDelay, 0);
}

export function checkReadOptions(options: ReadOptions): void {
  checkDeadline(options, ['snapshot', 'replica', 'readYourWrites']);
}

export function checkOpenOptions(options: OpenOptions): void {
  checkDeadline(options, ['isolation', 'lockTimeout', 'idleTimeout']);
  checkWhole('lockTimeout', options.lockTimeout, 1);
  checkWhole('idleTimeout', options.idleTimeout, 1);
}

export function checkLoadOptions(options: GetOptions, known: readonly string[]): void {
  checkOptionNames(options, known);
  checkOneOf('lock', options.lock, LOCKS);
}
