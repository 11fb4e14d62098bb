import { processWide } from '../process-wide.js';

export type QueryWarning = 'DROPPED_CONDITION' | 'ENUM_ORDER';

interface Channel {
  /** Set by the core. Gives false where no scope is open to take the warning. */
  toScope?(code: QueryWarning, message: string): boolean;
  readonly said: Set<string>;
}

interface Host {
  process?: { emitWarning?(message: string, options: object): void };
  console?: { warn(message: string): void };
}

const MAX_REMEMBERED = 1_000;

export const queryWarnings = processWide<Channel>('queryWarnings', () => ({ said: new Set() }));

/** Warns once that a query may not mean what it says: through the ambient Ambit, or else the host. */
export function warnOfQuery(code: QueryWarning, message: string): void {
  const { toScope, said } = queryWarnings;
  if (toScope?.(code, message) || said.has(message)) return;
  if (said.size === MAX_REMEMBERED) said.clear();
  said.add(message);
  const { process, console } = globalThis as Host;
  if (process?.emitWarning) process.emitWarning(message, { type: 'AmbitWarning', code });
  else console?.warn(message);
}
