import { parseArgs } from 'node:util';
import iconv from 'iconv-lite';
import type { ReadOptions } from '../import/csv/read-options.js';

export const USAGE = `Usage: npm run -s desk -- <command>

  import <file or folder>...   Adds customers, products and past orders from CSV files.
      --dates dmy|mdy          The order of day and month, where a file does not show it.
      --decimal point|comma    The decimal mark, where a file does not show it.
      --encoding <name>        The encoding, if it is not UTF-8, UTF-16 or Windows-1252.
  report sales [--json]        Orders, lines, revenue and the top customers.
  report sample                The sample and the orders placed on it, once archived, as JSON.

The desk uses PostgreSQL at DATABASE_URL, or else an embedded database in DESK_DATA.`;

export type Invocation =
  | { readonly command: 'help' }
  | { readonly command: 'import'; readonly paths: string[]; readonly options: ReadOptions }
  | { readonly command: 'report'; readonly report: 'sales' | 'sample'; readonly json: boolean };

export class UsageError extends Error {}

export function parseArguments([command, ...args]: readonly string[]): Invocation {
  if (command === 'help' || [command, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    return { command: 'help' };
  }
  try {
    if (command === 'import') return parseImport(args);
    if (command === 'report') return parseReport(args);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  throw new UsageError(command ? `There is no command "${command}".` : 'Name a command.');
}

function parseImport(args: string[]): Invocation {
  const text = { type: 'string' } as const;
  const { positionals: paths, values } = parseArgs({
    args,
    allowPositionals: true,
    options: { dates: text, decimal: text, encoding: text },
  });
  const { dates, decimal, encoding } = values;
  if (paths.length === 0) throw new UsageError('Name a file or a folder to import.');
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    throw new UsageError(`There is no encoding "${encoding}".`);
  }
  const options = {
    dates: dates === undefined ? dates : oneOf('--dates', dates, ['dmy', 'mdy']),
    decimal: decimal === undefined ? decimal : oneOf('--decimal', decimal, ['point', 'comma']),
    encoding,
  };
  return { command: 'import', paths, options };
}

function parseReport(args: string[]): Invocation {
  const { positionals, values } = parseArgs({
    args,
    allowPositionals: true,
    options: { json: { type: 'boolean', default: false } },
  });
  const report = oneOf('The report', positionals.join(' '), ['sales', 'sample']);
  return { command: 'report', report, json: values.json };
}

function oneOf<const T extends string>(what: string, given: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each === given);
  if (choice) return choice;
  throw new UsageError(`${what} must be ${choices.join(' or ')}, not "${given}".`);
}
