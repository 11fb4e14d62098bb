import { CountUndoneImports, describeFailure } from '@desk/composition';
import { checkReferences } from './check/check-references.js';
import { checkRows } from './check/check-rows.js';
import { Plan } from './check/plan.js';
import type { ImportSource } from './files/find-files.js';
import { findGrids } from './files/find-grids.js';
import { Fault } from './run/faults.js';
import type { ImportOptions } from './run/options.js';
import type { ImportReport } from './run/report.js';
import { Run } from './run/run.js';
import { readSheets } from './sheets/read-sheets.js';
import type { Buses } from './write/buses.js';
import { writePlan } from './write/write-plan.js';

type Ending = Pick<ImportReport, 'outcome' | 'failure'>;
type OpenDesk = Buses & { readonly undoneBefore: number };

const MAX_NAMES = 5;

/**
 * Checks every row of the files, and only then adds what the desk lacks, in batches of whole
 * orders. Call it outside any unit. Bad files, an abort and a failure all end in a report.
 */
export async function importFiles(
  sources: readonly ImportSource[],
  openDesk: () => Promise<Buses>,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const run = new Run(options);
  const plan = new Plan(run);
  let opened: Promise<OpenDesk> | undefined;
  const desk = (): Promise<OpenDesk> =>
    (opened ??= openDesk().then(async ({ commands, queries }) => ({
      commands,
      queries,
      undoneBefore: await queries.execute(new CountUndoneImports()),
    })));

  const ending = await checkAndWrite(sources, desk, plan, run)
    .catch((error: unknown) => endingOf(error, run))
    .finally(() => run.scratch.close());
  return {
    ...ending,
    importId: run.importId,
    rows: run.rows,
    found: plan.found,
    dates: plan.dates,
    written: run.written,
    faults: run.faults.first,
    faultCount: run.faults.count,
    notes: run.notes.all,
  };
}

async function checkAndWrite(
  sources: readonly ImportSource[],
  desk: () => Promise<OpenDesk>,
  plan: Plan,
  run: Run,
): Promise<Ending> {
  const { faults } = run;
  const names = sources.map((source) => (typeof source === 'string' ? source : source.name));
  await checkRows(await readSheets(await findGrids(sources, run), run), plan, run);
  if (faults.count === 0) await checkReferences(plan, desk, faults);
  if (faults.count > 0) return { outcome: 'refused' };
  if (plan.customers.size + plan.products.size + plan.lineCount === 0) {
    throw new Fault({ file: names.join(', ') }, 'This holds no customer, product or order.');
  }
  if (run.options.dryRun) return { outcome: 'checked' };
  const { undoneBefore, ...buses } = await desk();
  await writePlan(plan, { digest: plan.digest(), files: listed(names), undoneBefore }, buses, run);
  return { outcome: faults.count > 0 ? 'incomplete' : 'imported' };
}

function listed(names: readonly string[]): string {
  const more = names.length - MAX_NAMES;
  // PostgreSQL stores no NUL, and a name is shown on one line.
  const first = names
    .slice(0, MAX_NAMES)
    .join(', ')
    .replace(/[\p{Cc}\p{Surrogate}]/gu, '\uFFFD');
  return more > 0 ? `${first} and ${more} more` : first;
}

function endingOf(error: unknown, { faults, options }: Run): Ending {
  if (options.signal?.aborted) return { outcome: 'stopped', failure: 'The import was cancelled.' };
  if (!(error instanceof Fault)) return { outcome: 'stopped', failure: describeFailure(error) };
  faults.add(error);
  return { outcome: 'refused' };
}
