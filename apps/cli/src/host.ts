import type { Terminal } from './terminal/terminal.js';

/** What a command gets from its process. */
export interface Host {
  readonly env: NodeJS.ProcessEnv;
  readonly terminal: Terminal;
  /** From this call on, Ctrl-C aborts the signal instead of ending the process. */
  interruption?(): AbortSignal;
}
