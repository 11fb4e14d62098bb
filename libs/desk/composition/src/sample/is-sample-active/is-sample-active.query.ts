import { Query } from '@nestjs/cqrs';

/** Whether the desk holds the sample, as opposed to real data or nothing. */
export class IsSampleActive extends Query<boolean> {}
