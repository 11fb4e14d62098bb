import { parseArgs } from 'node:util';
import { parseImportOptions, type ImportOptions } from '@desk/import';

export interface ImportArguments {
  readonly paths: readonly string[];
  readonly options: ImportOptions;
  readonly json: boolean;
}

export interface ReportArguments {
  readonly report: 'sales' | 'sample' | 'imports';
  readonly json: boolean;
}

export type Invocation =
  | { readonly command: 'help' | 'migrate' | 'rebuild' }
  | { readonly command: 'link'; readonly email: string }
  | { readonly command: 'undo'; readonly importId: string }
  | ({ readonly command: 'import' } & ImportArguments)
  | ({ readonly command: 'report' } & ReportArguments);

export class UsageError extends Error {}

const FLAG = { type: 'boolean', default: false } as const;
const TEXT = { type: 'string' } as const;
const TEXTS = { type: 'string', multiple: true } as const;

export function parseArguments([command, ...args]: readonly string[]): Invocation {
  if (command === 'help' || [command, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    return { command: 'help' };
  }
  try {
    if (command === 'import') return { command, ...parseImport(args) };
    if (command === 'report') return { command, ...parseReport(args) };
    if (command === 'link')
      return { command, email: parseOne(args, 'the email address of one user') };
    if (command === 'undo')
      return {
        command,
        importId: parseOne(args, 'the number of one import, as `report imports` lists it'),
      };
    if (command === 'migrate' || command === 'rebuild') {
      parseArgs({ args });
      return { command };
    }
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  throw new UsageError(command ? `There is no command "${command}".` : 'Name a command.');
}

function parseImport(args: string[]): ImportArguments {
  const { positionals: paths, values } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      'dry-run': FLAG,
      json: FLAG,
      dates: TEXT,
      decimal: TEXT,
      encoding: TEXT,
      overlap: TEXT,
      shifted: TEXT,
      map: TEXTS,
      skip: TEXTS,
    },
  });
  if (paths.length === 0) throw new Error('Name a file or a folder to import.');
  const options = { ...parseImportOptions(values), dryRun: values['dry-run'] };
  return { paths, options, json: values.json };
}

function parseReport(args: string[]): ReportArguments {
  const { positionals, values } = parseArgs({
    args,
    allowPositionals: true,
    options: { json: FLAG },
  });
  const report = positionals.join(' ');
  if (report === 'sales' || report === 'sample' || report === 'imports')
    return { report, json: values.json };
  throw new Error(`The report must be sales, sample or imports, not "${report}".`);
}

function parseOne(args: string[], what: string): string {
  const [value, ...more] = parseArgs({ args, allowPositionals: true }).positionals;
  if (value && more.length === 0) return value;
  throw new Error(`Give ${what}.`);
}
