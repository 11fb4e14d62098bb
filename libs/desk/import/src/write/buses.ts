import type { CommandBus, QueryBus } from '@nestjs/cqrs';

/** The buses of a running desk. */
export interface Buses {
  readonly commands: Pick<CommandBus, 'execute'>;
  readonly queries: Pick<QueryBus, 'execute'>;
}
