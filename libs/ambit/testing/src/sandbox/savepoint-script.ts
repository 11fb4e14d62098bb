import { SET_FORMATS, type Answer, type Reply, type Step } from '@ambit/typeorm/internal';

const BEGIN = ['SAVEPOINT ambit_sandbox'];
const ROLLBACK = ['ROLLBACK TO ambit_sandbox', 'RELEASE ambit_sandbox'];
const COMMIT = [
  // This checks the deferred constraints, and leaves them deferred for the next unit.
  'SAVEPOINT ambit_check',
  'SET CONSTRAINTS ALL IMMEDIATE',
  'ROLLBACK TO ambit_check',
  'RELEASE ambit_sandbox',
  // A local setting outlives a savepoint that is released.
  'RESET ROLE',
  'RESET ALL',
  ...SET_FORMATS,
];
const PREPARE = [`do $$ begin raise 'A sandbox cannot take part in a two-phase commit'; end $$`];

type Send = (steps: readonly Step[]) => Promise<Answer>;

/** Rewrites one borrower's BEGIN, COMMIT and ROLLBACK as savepoint commands. */
export class SavepointScript {
  private open = false;

  /** Its answer has one reply for each step given, as if they had been sent as they were. */
  async play(steps: readonly Step[], send: Send): Promise<Answer> {
    // With no BEGIN, what is sent together is a transaction of its own.
    const implicit = !this.open && !/^(BEGIN|ROLLBACK$)/.test(steps[0]?.text ?? '');
    const script = implicit ? [{ text: 'BEGIN' }, ...steps, { text: 'COMMIT' }] : steps;
    const groups = script.map((step) => this.translate(step));
    const { replies, error } = await send(groups.flat());

    const answered: Reply[] = [];
    let position = 0;
    for (const [index, group] of groups.entries()) {
      if ((position += group.length) > replies.length) break;
      const { text } = script[index] as Step;
      const isControl = group[0] !== script[index];
      if (isControl) this.open = text.startsWith('BEGIN');
      answered.push(
        isControl ? { tag: text, rows: [], columns: [] } : (replies[position - 1] as Reply),
      );
    }
    if (!implicit) return { replies: answered, error };
    if (this.open) await this.play([{ text: 'ROLLBACK' }], send);
    return { replies: answered.slice(1, steps.length + 1), error };
  }

  private translate(step: Step): Step[] {
    return this.standIn(step.text)?.map((text) => ({ text })) ?? [step];
  }

  private standIn(text: string): string[] | undefined {
    if (text === 'COMMIT') return COMMIT;
    if (text === 'ROLLBACK') return this.open ? ROLLBACK : [];
    if (text.startsWith('PREPARE TRANSACTION')) return PREPARE;
    if (!text.startsWith('BEGIN')) return undefined;
    return text.endsWith('READ ONLY') ? [...BEGIN, 'SET LOCAL transaction_read_only = on'] : BEGIN;
  }
}
