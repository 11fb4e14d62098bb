import { parseArgs } from 'node:util';
import { parseImportOptions, type ImportOptions } from '@desk/import';

export interface ImportArguments {
  readonly paths: readonly string[];
  readonly options: ImportOptions;
  readonly json: boolean;
}

export interface ReportArguments {
  readonly report: 'sales' | 'sample';
  readonly json: boolean;
}

export type Invocation =
  | { readonly command: 'help' | 'migrate' | 'rebuild' }
  | { readonly command: 'link'; readonly email: string }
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
    if (command === 'link') return { command, email: parseEmail(args) };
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
  if (report === 'sales' || report === 'sample') return { report, json: values.json };
  throw new Error(`The report must be sales or sample, not "${report}".`);
}

function parseEmail(args: string[]): string {
  const [email, ...more] = parseArgs({ args, allowPositionals: true }).positionals;
  if (email && more.length === 0) return email;
  throw new Error('Give the email address of one user.');
}
