import type {
  ChangeSet,
  EntityModel,
  KeyRequest,
  Loaded,
  LoadRequest,
  Row,
  RowWrite,
  SessionOptions,
  SharedSession,
  Written,
} from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { planFlush } from '../flush/flush-steps.js';
import { OwnWrites } from '../flush/own-writes.js';
import { loadByKeys } from '../load/load-by-keys.js';
import type { Backend } from '../session/backend.js';
import { keySteps } from '../session/generate-keys.js';
import { COMMIT, Transaction } from '../session/transaction.js';
import { Foresight } from './foresight.js';

// Where `xmin` is the version, each unit's rows need a transaction id of their own.
const NEW_TRANSACTION_ID = { text: 'SAVEPOINT ambit_member' };
// No statement restores each constraint's own mode, so from then on every unit ends with these.
const CHECK_DEFERRED = [
  { text: 'SET CONSTRAINTS ALL IMMEDIATE' },
  { text: 'SET CONSTRAINTS ALL DEFERRED' },
];

/** The transaction of a group. Each unit sends the very statements that it would send alone. */
export class PostgresSharedSession implements SharedSession {
  private readonly transaction: Transaction;
  private readonly foresight: Foresight;
  private isSurveyed = false;
  private hasDeferred = false;
  /** The unit of the present call whose statement failed, or could not be made. */
  private atFault: number | undefined;

  constructor(
    private readonly backend: Backend,
    options: SessionOptions,
  ) {
    const { interrupt, observer } = options;
    const borrower = { interrupt, observer, tenant: () => options.tenant?.() };
    this.transaction = new Transaction(backend, options, borrower, undefined);
    this.foresight = new Foresight(backend.schema);
  }

  async load(
    units: readonly ChangeSet[],
    requests: readonly LoadRequest[],
  ): Promise<{ written: Written[][]; loaded: (Loaded | undefined)[][] }> {
    await this.inspect(requests);
    const { steps, written } = await this.plan(units);
    const load = loadByKeys(requests, this.backend.schema);
    const survey = this.isSurveyed ? [] : [this.foresight.survey()];
    this.isSurveyed = true;
    await this.transaction.write([...survey, ...steps, ...load.steps]);
    if (units.length > 0) this.transaction.savepoints.release();
    return { written, loaded: load.results() };
  }

  async commit(units: readonly ChangeSet[]): Promise<Written[][]> {
    const { steps, written } = await this.plan(units);
    await this.transaction.finish(steps, COMMIT);
    return written;
  }

  async recover(): Promise<number | undefined> {
    const { atFault, transaction } = this;
    this.atFault = undefined;
    // On a new connection, the group's locks and earlier writes would be missing.
    if (atFault === undefined || !transaction.connection) return undefined;
    return transaction.rollbackToSavepoint().then(
      () => atFault,
      () => undefined,
    );
  }

  async generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    await this.inspect(requests);
    const keys = requests.map((): string[] => []);
    const steps = requests.flatMap((request, index) =>
      keySteps(request, this.backend, keys[index] as string[]),
    );
    if (steps.length > 0) await this.transaction.read(steps);
    return keys;
  }

  mayAffect({ writes }: ChangeSet, model: EntityModel): boolean {
    const { foresight } = this;
    return foresight.isDerived(model) || !writes.every((write) => foresight.isQuiet(write));
  }

  predict(write: RowWrite): Row | undefined {
    return this.foresight.rowAfter(write);
  }

  end(): Promise<void> {
    return this.transaction.end();
  }

  /** The statements of these units, behind a savepoint that `recover` goes back to. */
  private async plan(
    units: readonly ChangeSet[],
  ): Promise<{ steps: Step[]; written: Written[][] }> {
    const { schema } = this.backend;
    await this.inspect(units.flatMap(({ writes }) => writes));
    if (units.length > 0) this.transaction.savepoints.push();
    const steps: Step[] = [];
    const written = units.map((changes, index) => {
      this.atFault = index;
      const flush = planFlush(changes, schema, new OwnWrites(), 'read-committed');
      this.atFault = undefined;
      const { writes } = changes;
      this.hasDeferred ||=
        !flush.stages.every(Array.isArray) || !writes.every((one) => this.foresight.isQuiet(one));
      if (writes.some(({ model }) => schema.of(model).isVersionless))
        steps.push(NEW_TRANSACTION_ID);
      for (const step of this.hasDeferred ? [...flush.steps, ...CHECK_DEFERRED] : flush.steps)
        steps.push({ ...step, explain: () => void (this.atFault = index) });
      return flush.written;
    });
    return { steps, written };
  }

  private async inspect(uses: readonly { model: EntityModel }[]): Promise<void> {
    const { schema } = this.backend;
    if (schema.isComplete || uses.every(({ model }) => schema.knows(model))) return;
    await this.transaction.read([schema.inspection()]);
  }
}
