import type { CloseOptions } from '../../api/options.js';
import { checkOptionNames, checkWhole } from '../../api/validate-options.js';

export function closeTimeout(options: CloseOptions): number {
  checkOptionNames(options, ['timeout']);
  checkWhole('timeout', options.timeout, 0);
  return options.timeout ?? 30_000;
}

/** Whether `work` ends within `ms`. */
export function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), ms);
    const ended = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(ended, ended);
  });
}
