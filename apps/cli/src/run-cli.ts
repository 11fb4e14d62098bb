import { describeFailure } from '@desk/composition';
import type { Host } from './host.js';
import { runImport } from './import/run-import.js';
import { runUndo } from './import/run-undo.js';
import { runLink, runMigrate, runRebuild } from './maintain/maintenance.js';
import { runReport } from './report/run-report.js';
import { parseArguments, UsageError, type Invocation } from './terminal/arguments.js';
import { escaping } from './terminal/terminal.js';
import { USAGE } from './terminal/usage.js';

/** Runs one command. Gives the exit code: 0 done, 1 failed, 2 wrong arguments. */
export async function runCli(args: readonly string[], host: Host): Promise<number> {
  const terminal = escaping(host.terminal);
  try {
    return (await run(parseArguments(args), { ...host, terminal })) === false ? 1 : 0;
  } catch (error) {
    if (error instanceof UsageError) {
      terminal.error(`${error.message}\n\n${USAGE}`);
      return 2;
    }
    terminal.error(describeFailure(error));
    return 1;
  }
}

async function run(invocation: Invocation, host: Host): Promise<boolean | void> {
  switch (invocation.command) {
    case 'help':
      return host.terminal.out(USAGE);
    case 'import':
      return runImport(invocation, host);
    case 'undo':
      return runUndo(invocation.importId, host);
    case 'report':
      return runReport(invocation, host);
    case 'migrate':
      return runMigrate(host);
    case 'rebuild':
      return runRebuild(host);
    case 'link':
      return runLink(invocation.email, host);
  }
}
