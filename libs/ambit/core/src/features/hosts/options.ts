import type { RunOptions } from '../../api/options.js';
import type { User } from '../../api/request.js';
import { checkOptionNames, checkRunOptions, invalidOption } from '../../api/validate-options.js';

type Found<T> = T | undefined | Promise<T | undefined>;

export interface HostOptions<Request> {
  /** Runs each request in one unit, which commits before the response leaves. Default `false`. */
  readonly unit?: boolean | Pick<RunOptions, 'isolation' | 'timeout' | 'lockTimeout'>;
  /** Runs in the request scope, before `tenant`. A throw goes to the error handler. */
  user?(request: Request): Found<User>;
  /** Runs in the request scope, before any unit. A throw goes to the error handler. */
  tenant?(request: Request): Found<string>;
}

export function checkHostOptions(options: HostOptions<never>): void {
  checkOptionNames(options, ['unit', 'user', 'tenant']);
  for (const name of ['user', 'tenant'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'function')
      throw invalidOption(name, options[name], 'a function of the request');
  }
  const { unit = false } = options;
  if (typeof unit === 'boolean') return;
  checkOptionNames(unit, ['isolation', 'timeout', 'lockTimeout']);
  checkRunOptions(unit);
}
