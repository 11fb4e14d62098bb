import type { Lender } from '../connection/lender.js';
import type { DataSourceLog } from '../listeners/data-source-log.js';
import type { Schema } from '../schema/schema.js';
import type { KeyBlocks } from './key-blocks.js';

/** What all the sessions of one store share. */
export interface Backend {
  /** A test's sandbox puts its own here. */
  lender: Lender;
  readonly schema: Schema;
  /** Whether each transaction tells the server its tenant. */
  readonly rowLevelSecurity: boolean;
  readonly keyBlocks?: KeyBlocks | undefined;
  /** Set on an application's own data source. */
  readonly log?: DataSourceLog;
}
