// Holds today's code against each release. The arguments may name some of the parts below.
import { join } from 'node:path';
import { ROOT } from '@tools/build';
import { Folder, runCheck, step } from '@tools/checks';
import { provideTestServer } from '@tools/postgres/server';
import { lostDeclarations } from '../src/declarations/compare-declarations.js';
import { checkDesk } from '../src/desk/check-desk.js';
import { checkMigrations } from '../src/migrations/check-migrations.js';
import { checkHistory } from '../src/package/check-history.js';
import { checkManual } from '../src/package/check-manual.js';
import { checkPrograms } from '../src/package/check-programs.js';
import { INSTALLED, projectWith } from '../src/package/install.js';
import { refuse, type Pair } from '../src/pair.js';
import { buildRelease, RELEASES } from '../src/releases.js';

interface Subject {
  readonly checkouts: Pair<Folder>;
  /** Projects that have the package installed. */
  readonly users: Pair<Folder>;
  readonly scratch: string;
}

const PARTS: Record<string, (subject: Subject) => Promise<void>> = {
  declarations: ({ users: { released, today } }) =>
    step('all that it declares is still declared', () =>
      refuse(
        lostDeclarations({
          released: join(released.path, INSTALLED),
          today: join(today.path, INSTALLED),
        }),
      ),
    ),
  migrations: ({ users, checkouts }) => checkMigrations(users, checkouts),
  desk: ({ checkouts, scratch }) => checkDesk(checkouts, scratch),
  history: ({ users, scratch }) => checkHistory(users, scratch),
  programs: ({ checkouts, users }) => checkPrograms(checkouts.released, users.today),
  manual: ({ checkouts, users }) => checkManual(checkouts.released, users.today),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const server = await provideTestServer();
await runCheck(async (root) => {
  const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown) throw new Error(`"${unknown}" is not one of: ${Object.keys(PARTS).join(', ')}.`);
  if (!process.env['TEST_DATABASE_URL'])
    throw new Error('This check needs PostgreSQL. Install it, or set TEST_DATABASE_URL.');

  for (const release of RELEASES) {
    console.log(`The release ${release.commit.slice(0, 7)}, with ${server.description}:`);
    const scratch = join(root, release.commit);
    const released = await step('is built', () => buildRelease(release));
    const checkouts = { released, today: new Folder(ROOT) };
    const users = await step("is packed, and so is today's package", () => ({
      released: projectWith(released, released, join(scratch, 'released')),
      today: projectWith(checkouts.today, released, join(scratch, 'today')),
    }));
    for (const name of chosen) await PARTS[name]?.({ checkouts, users, scratch });
  }
});
await server.stop();
