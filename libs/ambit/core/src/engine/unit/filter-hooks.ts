import type { Difference } from '../../diff/difference.js';
import type { Assignment } from '../../model/expression.js';
import type { EntityModel, Row } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Upsert } from '../../port/set-write.js';
import type { Loaded, Store } from '../../port/store.js';
import type { Tracked } from '../../track/tracked.js';
import type { Context } from './context.js';

/** The moments at which the engine asks the global filters. */
export interface FilterHooks {
  /** What a root must meet to be seen here, or `undefined` if no filter is on. */
  of(context: Context, model: EntityModel): Predicate | undefined;
  /** The tenant that the tenant filter keeps this call to, as it is stored, if that filter is on. */
  tenantOf(context: Context): string | undefined;
  /** `withoutFilters` was called. A throw refuses it. */
  turningOff(context: Context, names: readonly string[]): void;
  /** `add` was called. A throw refuses it. */
  adding(context: Context, model: EntityModel, aggregate: object): void;
  /** Gives a new root the values that it lacks and that the filters expect, such as its tenant. */
  stamp(context: Context, model: EntityModel, aggregate: object): void;
  /** `attach` was called. A throw refuses it. */
  attaching(context: Context, tracked: Tracked): void;
  /** `merge` has found a row that a load did not. A throw refuses it. */
  merging(context: Context, stored: Loaded): void;
  /** A difference is about to be sent. It may be given values, and a throw refuses it. */
  writing(context: Context, difference: Difference): void;
  /** `updateWhere` was called. A throw refuses it. */
  assigning(model: EntityModel, assignments: readonly Assignment[]): void;
  /** `upsert` was called. */
  upserting(context: Context, model: EntityModel): UpsertRules;
  /** TypeORM's manager is about to send a statement. A throw refuses it. */
  managerQuery(context: Context, store: Store, text: string): void;
}

/** What the filters ask of an upsert. */
export interface UpsertRules extends Pick<Upsert, 'tenant' | 'guards'> {
  /** Gives a row the ambient tenant, or checks the one that it has. */
  readonly stamp: (entity: object, row: Row) => void;
}
