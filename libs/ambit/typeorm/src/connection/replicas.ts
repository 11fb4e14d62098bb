import type { Connection } from './connection.js';
import type { Borrower, Lender } from './lender.js';

const REST_AFTER_FAILURE = 5_000;

/** Takes turns among the replicas, and falls back to the primary when one is down or behind. */
export class Replicas implements Lender {
  private turn = 0;
  private readonly restingUntil = new Map<Lender, number>();

  constructor(
    private readonly primary: Lender,
    private readonly replicas: readonly Lender[],
  ) {}

  async borrow(borrower: Borrower): Promise<Connection> {
    const replica = borrower.replica ? this.next() : undefined;
    const connection = replica && (await this.fromReplica(replica, borrower));
    return connection ?? this.primary.borrow(borrower);
  }

  async close(): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map((lender) => lender.close()));
  }

  private next(): Lender | undefined {
    const awake = this.replicas.filter(
      (replica) => (this.restingUntil.get(replica) ?? 0) <= performance.now(),
    );
    return awake[this.turn++ % awake.length];
  }

  private async fromReplica(replica: Lender, borrower: Borrower): Promise<Connection | undefined> {
    const position =
      borrower.replica === 'caught-up' ? await this.primaryPosition(borrower) : undefined;
    if (position === null) return undefined;
    const connection = await replica.borrow(borrower).catch(() => {
      borrower.interrupt?.check();
      this.restingUntil.set(replica, performance.now() + REST_AFTER_FAILURE);
    });
    if (!connection || position === undefined) return connection ?? undefined;
    const step = { text: 'select pg_last_wal_replay_lsn() >= $1::pg_lsn', values: [position] };
    const { replies } = await connection.send([step], borrower.interrupt);
    if (replies[0]?.rows[0]?.[0] === 't') return connection;
    connection.release();
    return undefined;
  }

  // With `synchronous_commit` off, a commit can be acknowledged before its record is written.
  private async primaryPosition(borrower: Borrower): Promise<string | null> {
    const connection = await this.primary.borrow(borrower);
    const text = `select case current_setting('synchronous_commit') when 'off' then pg_current_wal_insert_lsn() else pg_current_wal_flush_lsn() end`;
    const { replies } = await connection.send([{ text }], borrower.interrupt);
    connection.release();
    return replies[0]?.rows[0]?.[0] ?? null;
  }
}
