import { IssueLink } from '@desk/identity/application';
import { RebuildDailySales } from '@desk/sales/application';
import type { Host } from '../host.js';
import { withDesk } from '../with-desk.js';

export function runMigrate({ env, terminal }: Host): Promise<void> {
  // Opening the desk migrates it.
  return withDesk(env, async () => terminal.out('The database is up to date.'));
}

export async function runRebuild({ env, terminal }: Host): Promise<void> {
  await withDesk(env, ({ commands }) => commands.execute(new RebuildDailySales()));
  terminal.out('The daily sales were computed again.');
}

export async function runLink(email: string, { env, terminal }: Host): Promise<void> {
  const token = await withDesk(env, ({ commands }) =>
    commands.execute(new IssueLink({ email }, null)),
  );
  terminal.error("Open this path at the desk's address. It works once.");
  terminal.out(`/password#${token}`);
}
