import type { ImportProgress } from '@desk/import';
import type { Terminal } from '../terminal/terminal.js';

const MS_BETWEEN_UPDATES = 100;
const ROWS_BETWEEN_LINES = 20_000;

/** One line that is kept up to date or, in a log, a line for each tenth of a long phase. */
export function showProgress(terminal: Terminal): (progress: ImportProgress) => void {
  let shownAt = 0;
  let logged: ImportProgress | undefined;
  return (progress) => {
    const { phase, rows, fraction } = progress;
    const text = (): string =>
      `${phase === 'checking' ? 'Checking' : 'Writing'}: ${Math.floor(fraction * 100)}%, ${rows} rows`;
    if (terminal.status) {
      if (Date.now() - shownAt < MS_BETWEEN_UPDATES) return;
      shownAt = Date.now();
      return terminal.status(text());
    }
    const last = logged?.phase === phase ? logged : { rows: 0, fraction: 0 };
    if (fraction - last.fraction < 0.1 || rows - last.rows < ROWS_BETWEEN_LINES) return;
    logged = progress;
    terminal.error(text());
  };
}
