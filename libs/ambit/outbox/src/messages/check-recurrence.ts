import { checkOptionNames, invalidOption } from '@ambit/core/internal';
import type { Recurrence } from './api.js';
import { clockOf, MINUTE } from './schedule.js';

const MAX_CATCH_UP = 31 * 24 * 60 * MINUTE;

/** Checks all but the pattern itself, whose parser is loaded with the worker. */
export function checkRecurrence(name: string, repeat: Recurrence): void {
  checkOptionNames(repeat, ['cron', 'command', 'timeZone', 'catchUp', 'tenants', 'user']);
  const { cron, command, timeZone, catchUp = MINUTE, tenants, user } = repeat;
  const expect = (option: keyof Recurrence, holds: boolean, expected: string): void => {
    if (!holds) throw invalidOption(`repeat.${option} of ${name}`, repeat[option], expected);
  };
  expect('cron', typeof cron === 'string', "a pattern such as '0 3 * * *'");
  expect('command', typeof command === 'function', 'a function that gives the command');
  expect('timeZone', timeZone === undefined || isZone(timeZone), "a zone such as 'Europe/Oslo'");
  expect(
    'catchUp',
    typeof catchUp === 'number' && catchUp >= MINUTE && catchUp <= MAX_CATCH_UP,
    'a number of ms, from a minute to 31 days',
  );
  expect('tenants', tenants === undefined || typeof tenants === 'function', 'a function');
  expect('user', user === undefined || typeof user?.id === 'string', 'an object with an `id`');
}

function isZone(name: string): boolean {
  try {
    clockOf(name);
    return true;
  } catch {
    return false;
  }
}
