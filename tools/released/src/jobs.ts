import { availableParallelism } from 'node:os';
import { step } from '@tools/checks';
import { createTestDatabase } from '@tools/postgres/server';

/** Steps by name. Each gets the URL of an empty database. */
export type Jobs = Readonly<Record<string, (url: string) => Promise<unknown>>>;

/** Runs one job on each core at a time, and lets all of them end before it fails. */
export async function runJobs(jobs: Jobs): Promise<void> {
  const waiting = Object.entries(jobs).values();
  const errors: unknown[] = [];
  const work = async (): Promise<void> => {
    for (const [name, job] of waiting) {
      await step(name, async () => job((await createTestDatabase()).url ?? '')).catch((error) =>
        errors.push(error),
      );
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (errors.length > 0) throw new AggregateError(errors, `${errors.length} of the steps failed.`);
}
