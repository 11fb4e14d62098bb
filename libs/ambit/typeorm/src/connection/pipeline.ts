import type pg from 'pg';
import type { PreparedStatements } from './prepared-statements.js';
import type { Answer, Reply, Step } from './step.js';

const NO_COLUMNS: readonly pg.FieldDef[] = [];
// A statement is unknown, or its result type has changed.
const STALE_STATEMENT = ['26000', '0A000'];

/**
 * Sends statements in one write, with one Sync at the end. After an error the server skips all
 * that is left, so nothing runs behind a failed `BEGIN`, and no `COMMIT` behind a failed write.
 * The `handle` methods are those that `pg` calls on a submittable.
 */
export class Pipeline implements pg.Submittable {
  /** `pg` puts here what clears its `query_timeout`. */
  callback?: () => void;
  private readonly replies: Reply[] = [];
  private readonly parsed = new Map<number, string>();
  private rows: (string | null)[][] = [];
  private columns = NO_COLUMNS;

  constructor(
    private readonly steps: readonly Step[],
    private readonly prepared: PreparedStatements | undefined,
    private readonly done: (answer: Answer) => void,
  ) {}

  submit(wire: pg.Connection): void {
    const { prepared } = this;
    wire.stream.cork();
    for (const name of prepared?.takeRetired() ?? []) wire.close({ type: 'S', name }, false);
    this.steps.forEach(({ text, values, reuse, describe, flush }, index) => {
      let statement = reuse ? prepared?.find(text) : undefined;
      if (statement === undefined) {
        statement = reuse && prepared ? prepared.newName() : '';
        if (statement) this.parsed.set(index, statement);
        wire.parse({ name: statement, text, types: [] }, false);
      }
      wire.bind({ statement, values: values as string[] }, false);
      if (describe) wire.describe({ type: 'P' }, false);
      wire.execute({}, false);
      if (flush) wire.flush();
    });
    wire.sync();
    wire.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.columns = fields;
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const each = this.steps[this.replies.length]?.each;
    if (each) each(fields);
    else this.rows.push(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.replies.push({ tag: text, rows: this.rows, columns: this.columns });
    this.rows = [];
    this.columns = NO_COLUMNS;
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' });
  }

  handleError(error: Error): void {
    if (STALE_STATEMENT.includes((error as pg.DatabaseError).code ?? ''))
      this.prepared?.retireAll();
    this.finish(error);
  }

  handleReadyForQuery(): void {
    this.finish(undefined);
  }

  private finish(error: Error | undefined): void {
    for (const [index, name] of this.parsed) {
      if (index < this.replies.length) this.prepared?.keep((this.steps[index] as Step).text, name);
      else this.prepared?.retire(name);
    }
    this.parsed.clear();
    this.callback?.();
    this.done({ replies: this.replies, error });
  }
}
