import { isDeepStrictEqual } from 'node:util';
import { at, Interrupt, type Stored, type Store } from '@ambit/core/internal';
import { columnSql, type Connection, type Driver, type Lender } from '@ambit/typeorm/internal';
import type pg from 'pg';
import { storedFieldsOf, storedTablesOf } from './stored-tables.js';
import type { Probe, Trip } from './trip.js';

const BLOCKERS = `select pid, pg_blocking_pids(pid) || pg_safe_snapshot_blocking_pids(pid) as blockers
  from (
    select n, coalesce(given, (
      select min(pid) from pg_stat_activity
      where strpos(query, label) > 0 and state <> 'idle' and pid <> pg_backend_pid()
    )) as pid
    from unnest($1::int4[], $2::text[]) with ordinality as lent (given, label, n)
  ) found order by n`;

const OPAQUE = `select name from unnest($1::text[]) name join pg_class c on c.oid = to_regclass(name)
  where relkind <> 'r' or relhasrules or relhassubclass or relrowsecurity
    or exists (select from pg_trigger where tgrelid = c.oid and not tgisinternal)
    or exists (select from pg_constraint where confrelid = c.oid and confupdtype in ('c', 'n', 'd'))`;

const PREPARED_TRANSACTION = 0;
const QUERY_CANCELED = '57014';

interface Backend {
  readonly pid: number | null;
  readonly blockers: readonly number[] | null;
}

/** Follows which trip is on which connection, and asks the server who waits for whom. */
export class PostgresProbe implements Probe {
  readonly isRemote = true;
  private readonly own: Lender;
  private readonly lent = new Set<Connection>();
  private readonly onWire = new Map<Trip, Connection>();
  private readonly victims = new Set<Trip>();
  private client: Promise<pg.Client> | undefined;

  constructor(
    private readonly store: Store,
    private readonly driver: Driver,
    private readonly currentTrip: () => Trip | undefined,
  ) {
    const own = (this.own = driver.backend.lender);
    driver.backend.lender = {
      borrow: async (borrower) => this.follow(await own.borrow(borrower)),
      close: () => own.close(),
    };
  }

  async allWait(trips: readonly Trip[]): Promise<boolean> {
    if (trips.some((trip) => !this.onWire.has(trip) || this.victims.has(trip))) return false;
    const lent = [...this.lent];
    const places = trips.map((trip) => lent.indexOf(this.onWire.get(trip) as Connection));
    const backends = await this.ask(lent);
    // A wait for anyone else, such as a vacuum, ends without a step.
    const ours = new Set([PREPARED_TRANSACTION, ...backends.map(({ pid }) => pid)]);
    const waiters = places.map((place) => at(backends, place));
    if (!waiters.every(({ blockers }) => blockers?.some((pid) => ours.has(pid)))) return false;
    if (trips.length === 1) return true;
    // The server looks at one backend after another, and they may move in between.
    if (!isDeepStrictEqual(backends, await this.ask(lent))) return false;
    const waitsFor = (one: Backend, { pid }: Backend): boolean =>
      !!one.blockers?.includes(pid ?? 0);
    const victim = waiters.findLastIndex((one) =>
      waiters.some((other) => waitsFor(one, other) && waitsFor(other, one)),
    );
    if (victim >= 0) await this.breakDeadlock(at(trips, victim), at(waiters, victim));
    return victim < 0 && !hasCycle(waiters, waitsFor);
  }

  async opaqueTables(): Promise<ReadonlySet<string>> {
    const names = storedTablesOf(this.store).map(({ name }) => name);
    const found = await this.query<{ name: string }>(OPAQUE, [names]);
    return new Set(found.map(({ name }) => name));
  }

  async rows(tenants: ReadonlySet<string | undefined>): Promise<Stored[][][]> {
    const tables = storedTablesOf(this.store);
    const found = tables.map((): Stored[][] => []);
    const selects = tables.map((table, n) => {
      const stored = storedFieldsOf(table);
      const cells = table.columns.map((_, field) =>
        stored.includes(field) ? `${columnSql(table, field, 't')}::text` : 'null',
      );
      return `select ${n}, array_to_json(array[${cells.join(', ')}]::text[]) from ${table.name} t`;
    });
    if (selects.length === 0) return found;
    const earlier = new Set<string>();
    for (const tenant of this.store.securesRows ? tenants : [undefined]) {
      const session = this.store.session({
        readOnly: true,
        isolation: 'read-committed',
        lockTimeout: undefined,
        interrupt: new Interrupt(),
        lockFirst: [],
        enclosing: () => [],
        tenant: () => tenant,
      });
      const seen: string[] = [];
      await session.read?.({ text: selects.join(' union all ') }, true, ([n, row]) => {
        seen.push(`${n}${row}`);
        if (!earlier.has(`${n}${row}`))
          at(found, Number(n)).push(JSON.parse(row as string) as Stored[]);
      });
      await session.end();
      for (const row of seen) earlier.add(row);
    }
    return found;
  }

  async close(): Promise<void> {
    this.driver.backend.lender = this.own;
    await this.client?.then((client) => client.end()).catch(() => undefined);
  }

  private follow(connection: Connection): Connection {
    const send = connection.send.bind(connection);
    this.lent.add(connection);
    connection.onRelease.push(() => this.lent.delete(connection));
    connection.send = async (steps, interrupt) => {
      const trip = this.currentTrip();
      if (!trip) return send(steps, interrupt);
      this.onWire.set(trip, connection);
      const answer = await send(steps, interrupt);
      this.onWire.delete(trip);
      const error = answer.error as pg.DatabaseError | undefined;
      if (this.victims.delete(trip) && error?.code === QUERY_CANCELED)
        Object.assign(error, { code: '40P01', message: 'deadlock detected' });
      return answer;
    };
    return connection;
  }

  // The server would take a second, and its timers would choose the victim, so no replay could.
  private async breakDeadlock(trip: Trip, { pid }: Backend): Promise<void> {
    if (!this.onWire.has(trip)) return;
    this.victims.add(trip);
    // A role that may not cancel leaves the deadlock to the server.
    await this.query('select pg_cancel_backend($1)', [pid]).catch(() => undefined);
  }

  private ask(connections: readonly Connection[]): Promise<Backend[]> {
    const names = connections.map(({ backend }) => backend);
    return this.query<Backend>(BLOCKERS, [
      names.map((name) => ('pid' in name ? name.pid : null)),
      names.map((name) => ('label' in name ? name.label : null)),
    ]);
  }

  private async query<Row>(text: string, values: unknown[]): Promise<Row[]> {
    const client = await (this.client ??= (
      this.driver.connectDirect as () => Promise<pg.Client>
    )());
    // As JSON in text, since the application may have its own parsers for any type.
    const { rows } = await client.query<[string | null]>({
      text: `select json_agg(found)::text from (${text}) found`,
      values,
      rowMode: 'array',
      types: { getTypeParser: () => String },
    });
    return JSON.parse(rows[0]?.[0] ?? '[]') as Row[];
  }
}

function hasCycle<T>(nodes: readonly T[], leadsTo: (one: T, other: T) => boolean): boolean {
  const onward = nodes.filter((one) => nodes.some((other) => leadsTo(one, other)));
  return onward.length > 0 && (onward.length === nodes.length || hasCycle(onward, leadsTo));
}
