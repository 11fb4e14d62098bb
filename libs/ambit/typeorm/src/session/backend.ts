import type { Lender } from '../connection/lender.js';
import type { Schema } from '../schema/schema.js';

/** What all the sessions of one store share. */
export interface Backend {
  readonly lender: Lender;
  readonly schema: Schema;
  /** Whether each transaction tells the server its tenant. */
  readonly rowLevelSecurity: boolean;
}
