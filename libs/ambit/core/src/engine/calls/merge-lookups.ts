import type { MergeHost } from '../../detached/merge-host.js';
import { at, type EntityModel, type ForeignKey, type Row } from '../../model/model.js';
import type { Node } from '../../track/nodes.js';
import type { Tracker } from '../../track/tracker.js';
import { findByValues } from './find-by-values.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

/** Notes what a merge's plan must know of other aggregates, and reads it all at once. */
export class MergeLookups implements MergeHost {
  readonly tracker: Tracker;
  private readonly targets = new Map<string, object | null | undefined>();
  private readonly included = new Map<object, Map<string, boolean>>();
  private readonly due: (() => Promise<unknown>)[] = [];

  constructor(
    private readonly unit: UnitContext,
    private readonly scope: Scope,
  ) {
    this.tracker = unit.tracker;
  }

  get areDue(): boolean {
    return this.due.length > 0;
  }

  async read(): Promise<void> {
    await Promise.all(this.due.splice(0).map((read) => read()));
  }

  familyOf(model: EntityModel): readonly EntityModel[] {
    if (model.discriminator === undefined) return [model];
    return this.unit.registry.storeOf(model).models.filter(({ family }) => family === model.family);
  }

  isFiltered(model: EntityModel): boolean {
    return this.unit.filterOf(model) !== undefined;
  }

  target({ target, targetFields }: ForeignKey, key: Row): object | null | undefined {
    const name = JSON.stringify([target.name, targetFields, key]);
    if (this.targets.has(name)) return this.targets.get(name);
    const values = new Map(targetFields.map((field, n) => [field, at(key, n)]));
    this.targets.set(name, undefined);
    this.due.push(async () => {
      const [found = null] = await findByValues(this.unit, this.scope, target, values);
      this.targets.set(name, found);
    });
    return undefined;
  }

  hasIncluded({ model, entity }: Node, name: string): boolean {
    const own = this.included.get(entity) ?? new Map<string, boolean>();
    if (own.has(name)) return own.get(name) === true;
    this.included.set(entity, own.set(name, false));
    this.due.push(async () => {
      await this.unit.loader.relate(this.scope, [entity], { model, steps: [{ name, below: [] }] });
      own.set(name, true);
    });
    return false;
  }
}
