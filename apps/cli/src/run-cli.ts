import { describeFailure } from '@desk/composition';
import { runImport } from './import/run-import.js';
import { runReport } from './report/run-report.js';
import { parseArguments, USAGE, UsageError } from './terminal/arguments.js';
import { escaping, type Terminal } from './terminal/terminal.js';

/** Runs one command. Gives the exit code: 0 done, 1 failed, 2 wrong arguments. */
export async function runCli(
  args: readonly string[],
  env: NodeJS.ProcessEnv,
  output: Terminal,
): Promise<number> {
  const terminal = escaping(output);
  try {
    const invocation = parseArguments(args);
    switch (invocation.command) {
      case 'help':
        terminal.out(USAGE);
        return 0;
      case 'import':
        return (await runImport(invocation.paths, invocation.options, env, terminal)) ? 0 : 1;
      case 'report':
        await runReport(invocation.report, invocation.json, env, terminal);
        return 0;
    }
  } catch (error) {
    const misused = error instanceof UsageError;
    terminal.error(misused ? `${error.message}\n\n${USAGE}` : describeFailure(error));
    return misused ? 2 : 1;
  }
}
