import type { EntityModel, QueryHost } from '@ambit/core/internal';
import { Statement } from '../specification/statement.js';

/** A projection's statement, while it is being written. */
export class Compilation extends Statement {
  /** The models that it reads, or `undefined` once it has SQL that could read any. */
  models: EntityModel[] | undefined = [];
  /** Whether the query that is being written, and not one around it, has an aggregate function. */
  aggregated = false;

  constructor(readonly host: QueryHost) {
    super();
  }

  /** Writes a subquery, whose aggregate functions are its own. */
  nested<T>(write: () => T): T {
    const { aggregated } = this;
    this.aggregated = false;
    const result = write();
    this.aggregated = aggregated;
    return result;
  }
}
