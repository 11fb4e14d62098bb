import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a check in a scratch folder, which it removes unless `KEEP_SCRATCH` is set. */
export async function runCheck(check: (scratch: string) => Promise<void>): Promise<void> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'ambit-check-')));
  try {
    await check(scratch);
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  } finally {
    if (process.env['KEEP_SCRATCH']) console.log(`Kept ${scratch}`);
    else rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Runs one part of a check, and prints its outcome. */
export async function step<T>(name: string, work: () => T | Promise<T>): Promise<T> {
  const started = Date.now();
  try {
    const result = await work();
    console.log(`  ok    ${name} (${Math.round((Date.now() - started) / 1000)} s)`);
    return result;
  } catch (error) {
    console.log(`  FAIL  ${name}`);
    throw error;
  }
}
