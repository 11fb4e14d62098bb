import { Query } from '@nestjs/cqrs';

/** Whether the desk has no user yet. */
export class NeedsSetup extends Query<boolean> {}
