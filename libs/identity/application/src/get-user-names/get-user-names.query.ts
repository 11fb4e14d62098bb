import { Query } from '@nestjs/cqrs';

/** The names of those of these users that exist, by id. */
export class GetUserNames extends Query<ReadonlyMap<string, string>> {
  constructor(readonly ids: readonly string[]) {
    super();
  }
}
