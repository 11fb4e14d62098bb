import type { Step } from '../connection/step.js';

/** A transaction's savepoints. Each is sent with the next statement, so one that has none costs nothing. */
export class Savepoints {
  private readonly open: { readonly name: string; readonly step: Step }[] = [];
  private unsent: Step[] = [];
  private count = 0;

  push(): void {
    const name = `ambit_${++this.count}`;
    const step = { text: `SAVEPOINT ${name}` };
    this.open.push({ name, step });
    this.unsent.push(step);
  }

  release(): void {
    const name = this.pop();
    if (name) this.unsent.push({ text: `RELEASE ${name}` });
  }

  /** The statements that roll the innermost back, if the server has it. */
  rollback(): Step[] | undefined {
    const name = this.pop();
    if (!name) return undefined;
    this.unsent = [];
    return [{ text: `ROLLBACK TO ${name}` }, { text: `RELEASE ${name}` }];
  }

  /** What must be sent ahead of the next statement. */
  take(): Step[] {
    return this.unsent.splice(0);
  }

  private pop(): string | undefined {
    const innermost = this.open.pop();
    if (!innermost || this.unsent.at(-1) !== innermost.step) return innermost?.name;
    this.unsent.pop();
    return undefined;
  }
}
