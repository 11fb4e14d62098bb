import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';

export interface NamedLock {
  readonly name: string;
  /** Absent for a lock that holds for every tenant. */
  readonly tenant: string | undefined;
}

/** What a store must lock, in order. Tenants share the name, so one who takes it whole excludes them all. */
export function claimsOf({ name, tenant }: NamedLock): { resource: string; isShared: boolean }[] {
  // Processes of different releases must agree on these texts.
  const whole = JSON.stringify(['ambit.lock', name]);
  if (tenant === undefined) return [{ resource: whole, isShared: false }];
  return [
    { resource: whole, isShared: true },
    { resource: JSON.stringify(['ambit.lock', name, tenant]), isShared: false },
  ];
}

export function lockTimedOut({ name }: NamedLock, cause?: unknown): AmbitError {
  return new AmbitError(
    'LOCKED',
    `Another unit, perhaps an enclosing one, held the lock ${show(name)} for longer than \`lockTimeout\`. ` +
      'Try again once it has ended.',
    { cause, sqlState: '55P03' },
  );
}
