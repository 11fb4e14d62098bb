import type { Step } from '../connection/step.js';

export type Settings = Readonly<
  Record<'statement_timeout' | 'lock_timeout' | 'ambit.tenant', string | number | undefined>
>;

/** Sets, until the transaction ends, those settings that have a value. */
export function settingsSteps(settings: Partial<Settings>): Step[] {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  if (given.length === 0) return [];
  const calls = given.map(([name], index) => `set_config('${name}', $${index + 1}, true)`);
  return [
    {
      text: `select ${calls.join(', ')}`,
      values: given.map(([, value]) => String(value)),
      reuse: true,
    },
  ];
}
