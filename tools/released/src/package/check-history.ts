import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Folder } from '@tools/checks';
import { runJobs } from '../jobs.js';
import type { Pair } from '../pair.js';

const PROGRAM = join(import.meta.dirname, '../../programs/history.mjs');

/** Has the released package write history, and today's rebuild the aggregate from it. */
export function checkHistory({ released, today }: Pair<Folder>, scratch: string): Promise<void> {
  const run = (user: Folder, mode: string, url: string): Promise<string> => {
    user.write('history.mjs', readFileSync(PROGRAM, 'utf8'));
    const args = ['history.mjs', mode, join(scratch, 'history.json')];
    return user.runAsync('node', args, { DATABASE_URL: url });
  };
  return runJobs({
    'its history gives each aggregate as it was': async (url) => {
      await run(released, 'write', url);
      await run(today, 'read', url);
    },
  });
}
