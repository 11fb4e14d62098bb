import { openDesk, type Desk } from '@desk/composition';
import { importFiles, type Buses } from '@desk/import';
import type { Host } from '../host.js';
import type { ImportArguments } from '../terminal/arguments.js';
import { printReport } from './print-report.js';
import { showProgress } from './show-progress.js';

/** Gives whether every row is now in the desk or, in a dry run, could be read. */
export async function runImport(
  { paths, options, json }: ImportArguments,
  { env, terminal, interruption }: Host,
): Promise<boolean> {
  let desk: Desk | undefined;
  const report = await importFiles(paths, async () => asSystem((desk = await openDesk(env))), {
    ...options,
    signal: interruption?.(),
    onProgress: showProgress(terminal),
  }).finally(() => desk?.close());

  terminal.status?.('');
  if (json) terminal.out(JSON.stringify(report, null, 2));
  else printReport(report, terminal);
  return report.outcome === 'imported' || report.outcome === 'checked';
}

function asSystem(desk: Desk): Buses {
  return {
    commands: { execute: (command: object) => desk.asSystem(() => desk.commands.execute(command)) },
    queries: { execute: (query: object) => desk.asSystem(() => desk.queries.execute(query)) },
  };
}
