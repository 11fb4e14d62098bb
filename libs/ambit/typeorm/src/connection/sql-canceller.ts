import type pg from 'pg';

/** What tells one backend from all others, on whichever server the canceller reaches. */
export type Target =
  | { readonly label: string }
  | { readonly pid: number; readonly statements: readonly string[]; readonly elapsed: number };

const CANCEL = `select pg_cancel_backend(pid) from pg_stat_activity
  where state = 'active' and datname = current_database() and pid <> pg_backend_pid()`;
const BY_LABEL = `${CANCEL} and strpos(query, $1) > 0`;
const BY_PID = `${CANCEL} and pid = $1 and backend_start < now() - $3::float8 * interval '1 ms'
  and exists (select from unnest($2::text[]) sent where starts_with(sent, query))`;

/**
 * Cancels statements with SQL, for where cancel requests do not arrive. The pool may be full of
 * the very statements, so those who ask at one time share a connection outside it.
 */
export class SqlCanceller {
  private client: Promise<pg.Client> | undefined;
  private queue = Promise.resolve();
  private waiting = 0;

  constructor(private readonly connect: () => Promise<pg.Client>) {}

  /** `target` is asked at the last moment, and gives nothing if the statement has ended. It never rejects. */
  cancel(target: () => Target | undefined): Promise<void> {
    this.waiting++;
    return (this.queue = this.queue.then(() => this.send(target)));
  }

  private async send(target: () => Target | undefined): Promise<void> {
    try {
      const client = target() && (await (this.client ??= this.connect()));
      const found = target();
      if (!client || !found) return;
      await ('label' in found
        ? client.query(BY_LABEL, [found.label])
        : client.query(BY_PID, [found.pid, found.statements, found.elapsed]));
    } catch {
      // The caller tries again, and in the end cuts its connection.
    } finally {
      if (--this.waiting === 0) {
        this.client?.then((client) => client.end()).catch(() => undefined);
        this.client = undefined;
      }
    }
  }
}
