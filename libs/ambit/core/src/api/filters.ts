import type { Class, Unit } from './unit.js';

/** Who is asking. */
export type FilterContext = Pick<Unit, 'tenant' | 'user'>;

/** A rule that every read of a class must meet. Make one with `filter`. */
export interface Filter {
  readonly type: Class;
  readonly criteria: (fields: never, context: FilterContext) => unknown;
}

export interface Tenancy {
  /** The property that holds the tenant. Every aggregate root must map it, or be `shared`. */
  readonly property: string;
  /** The roots that belong to no tenant. */
  readonly shared?: readonly Class[];
}
