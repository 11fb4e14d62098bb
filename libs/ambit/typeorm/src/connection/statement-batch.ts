import type pg from 'pg';
import type { TypeParsers } from '../values/parsers.js';
import { markFatal, markRaw, severityIsUnknown } from './driver-errors.js';
import type { PreparedStatements } from './prepared-statements.js';
import type { Answer, Reply, Step } from './step.js';

const NO_COLUMNS: readonly pg.FieldDef[] = [];
// A statement is unknown, or its result type has changed.
const STALE_STATEMENT = ['26000', '0A000'];
// Tracers hand a query's result to the application's hooks.
const NO_RESULT = Object.freeze({ command: '', rowCount: null, rows: [], fields: [] });

export interface PipelineOptions {
  readonly types: TypeParsers;
  readonly prepared: PreparedStatements | undefined;
  /** A comment for the statements that do not stay prepared, by which their backend can be found. */
  readonly label: string | undefined;
}

/**
 * Sends statements in one write, with one Sync at the end. After an error the server skips all
 * that is left, so nothing runs behind a failed `BEGIN`, and no `COMMIT` behind a failed write.
 * The `handle` methods are those that `pg` calls on a submittable.
 */
export class StatementBatch implements pg.Submittable {
  /** Set by `pg`, and wrapped by tracers and by `query_timeout`. */
  callback?: (error: Error | undefined, result?: object) => void;
  // To comment on a query whose name is undefined, OpenTelemetry sends a copy that has no `submit`.
  readonly name = null;
  private readonly replies: Reply[] = [];
  private readonly parsed = new Map<number, string>();
  private rows: (string | null)[][] = [];
  private columns = NO_COLUMNS;

  constructor(
    private readonly steps: readonly Step[],
    private readonly options: PipelineOptions,
  ) {}

  /** What a tracer shows. One that rewrites it changes nothing that is sent. */
  get text(): string {
    return this.steps.flatMap(({ text, hidden }) => (hidden ? [] : text)).join(';\n');
  }

  set text(_rewritten: string) {
    // A property with no setter would make the tracer throw.
  }

  run(client: pg.ClientBase, done: (answer: Answer) => void): void {
    // Tracers end their span in the callback, which the types of `pg` omit for a submittable.
    client.query(this as unknown as pg.QueryConfig, (error: Error | undefined) =>
      done({ replies: this.replies, error }),
    );
  }

  submit(wire: pg.Connection): void {
    const { prepared } = this.options;
    wire.stream.cork();
    for (const name of prepared?.takeRetired() ?? []) wire.close({ type: 'S', name }, false);
    this.steps.forEach(({ text, values, reuse, describe, flush }, index) => {
      let statement = reuse ? prepared?.find(text) : undefined;
      if (statement === undefined) {
        statement = reuse && prepared ? prepared.newName() : '';
        if (statement) this.parsed.set(index, statement);
        wire.parse(
          { name: statement, text: statement ? text : this.labelled(text), types: [] },
          false,
        );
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
    const types = this.steps[this.replies.length]?.types ?? this.options.types;
    this.replies.push({ tag: text, rows: this.rows, columns: this.columns, types });
    this.rows = [];
    this.columns = NO_COLUMNS;
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' });
  }

  handleError(error: pg.DatabaseError, wire: pg.Connection): void {
    const { prepared, label = '' } = this.options;
    const failed = this.steps[this.replies.length];
    if (STALE_STATEMENT.includes(error.code ?? '')) prepared?.retireAll();
    if (failed?.describe) {
      markRaw(error);
      if (error.position && !failed.text.startsWith('/*'))
        error.position = String(Number(error.position) - label.length);
    }
    if (!severityIsUnknown(error) || !wire.stream.readable) return this.finish(error);
    // Only what the server does next tells, in any language, whether the error was fatal.
    const survived = (): void => {
      wire.off('readyForQuery', survived).off('end', ended);
      this.finish(error);
    };
    const ended = (): void => {
      markFatal(error);
      survived();
    };
    wire.on('readyForQuery', survived).on('end', ended);
  }

  handleReadyForQuery(): void {
    this.finish(undefined);
  }

  // Planner hints and routing hints must be the first comment. The server shows only a text's start.
  private labelled(text: string): string {
    const { label } = this.options;
    if (!label) return text;
    return text.startsWith('/*') ? `${text}\n${label}` : label + text;
  }

  private finish(error: Error | undefined): void {
    const { prepared } = this.options;
    for (const [index, name] of this.parsed) {
      if (index < this.replies.length) prepared?.keep((this.steps[index] as Step).text, name);
      else prepared?.retire(name);
    }
    this.parsed.clear();
    this.callback?.(error, NO_RESULT);
  }
}
