import type {
  ChangeSet,
  KeyRequest,
  Loaded,
  LoadRequest,
  Session,
  SharedSession,
  Written,
} from '@ambit/core/internal';
import type { Transaction } from './transaction.js';

/** The transaction of a group. With no round trip to spare, it predicts nothing and reads everything back. */
export class MemorySharedSession implements SharedSession {
  private failure: { readonly unit: number; rewind(): void } | undefined;

  constructor(
    private readonly session: Session,
    private readonly transaction: Transaction,
  ) {}

  async load(
    units: readonly ChangeSet[],
    requests: readonly LoadRequest[],
  ): Promise<{ written: (readonly Written[])[]; loaded: (Loaded | undefined)[][] }> {
    return { written: await this.write(units), loaded: await this.session.load(requests) };
  }

  async commit(units: readonly ChangeSet[]): Promise<(readonly Written[])[]> {
    const written = await this.write(units);
    this.transaction.options.interrupt.check();
    await this.session.commit(undefined);
    return written;
  }

  async recover(): Promise<number | undefined> {
    const { failure } = this;
    this.failure = undefined;
    failure?.rewind();
    return failure?.unit;
  }

  generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    return this.session.generateKeys(requests);
  }

  mayAffect(): boolean {
    return true;
  }

  predict(): undefined {
    return undefined;
  }

  end(): Promise<void> {
    return this.session.end();
  }

  private async write(units: readonly ChangeSet[]): Promise<(readonly Written[])[]> {
    const rewind = this.transaction.mark();
    const written: (readonly Written[])[] = [];
    for (const [unit, changes] of units.entries()) {
      this.failure = { unit, rewind };
      written.push((await this.session.write(changes, [])).written);
      this.transaction.checkDeferred();
    }
    this.failure = undefined;
    return written;
  }
}
