import { Query } from '@nestjs/cqrs';

/** It only ever grows, so an import can tell by it that another was undone while it ran. */
export class CountUndoneImports extends Query<number> {}
