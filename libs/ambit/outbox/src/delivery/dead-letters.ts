import { show } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DeadLetter, Outbox } from '../messages/api.js';
import type { Payload } from '../messages/envelope.js';
import { PREFIX, UNLIMITED_ATTEMPTS } from '../queue/enqueue.js';
import type { Query } from '../plugin/direct-sql.js';
import { Jobs } from '../queue/jobs.js';
import { decode } from '../values/decode.js';
import { isRowId, pageOf } from '../values/page.js';
import { advance } from './inbox.js';

type Row = Pick<DeadLetter, 'id' | 'handler' | 'attempts' | 'error' | 'failedAt'> & {
  readonly payload: Payload;
};

const VISIBLE = '($1::text is null or tenant = $1)';
const TAKE = `delete from ambit.dead_letters where ${VISIBLE} and id = $2 returning *`;

/** The dead letters of one tenant, or of all. */
export class DeadLetters {
  constructor(
    private readonly query: Query,
    private readonly tenant: string | undefined,
  ) {}

  async list(page: Parameters<Outbox['deadLetters']>[0] = {}): Promise<DeadLetter[]> {
    const { limit, cursor } = pageOf(page, 'after');
    const rows = await this.query(
      `select letter.id::text, handler, payload, attempts, error, failed_at as "failedAt"
       from ambit.dead_letters letter where ${VISIBLE} and id > $2 order by letter.id limit $3`,
      [this.tenant ?? null, cursor ?? '0', limit],
    );
    return (rows as Row[]).map(({ payload: { envelope }, ...letter }) => {
      const { type, version, data, tenant } = envelope;
      return { ...letter, type, version, data: decode(data), tenant };
    });
  }

  async replay(id: string): Promise<void> {
    await this.take(
      id,
      `with letter as (${TAKE})
       select stream from letter, graphile_worker.add_job(
         '${PREFIX}' || handler, letter.payload, max_attempts => ${UNLIMITED_ATTEMPTS})`,
    );
  }

  async discard(id: string): Promise<void> {
    const stream = await this.take(
      id,
      `with letter as (${TAKE}),
         skipped as (${advance('select stream, position from letter where stream is not null')})
       select stream from letter`,
    );
    if (stream !== null) await new Jobs(this.query).wake(stream);
  }

  private async take(id: string, sql: string): Promise<string | null> {
    const [row] = isRowId(id) ? await this.query(sql, [this.tenant ?? null, id]) : [];
    if (row) return (row as { stream: string | null }).stream;
    throw new AmbitError('NOT_FOUND', `There is no dead letter ${show(id)}.`, { id });
  }
}
