import type { Step } from '../connection/step.js';

const NAMES = ['statement_timeout', 'lock_timeout', 'ambit.tenant'] as const;

type Settings = Readonly<Record<(typeof NAMES)[number], string | number | undefined>>;

/** Sets, until the transaction ends, those settings that have a value. */
export function settingsSteps(settings: Partial<Settings>): Step[] {
  const given = NAMES.filter((name) => settings[name] !== undefined);
  if (given.length === 0) return [];
  const calls = given.map((name, index) => `set_config('${name}', $${index + 1}, true)`);
  return [
    {
      text: `select ${calls.join(', ')}`,
      values: given.map((name) => String(settings[name])),
      reuse: true,
    },
  ];
}
