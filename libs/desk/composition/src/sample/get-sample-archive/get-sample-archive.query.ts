import { Query } from '@nestjs/cqrs';

/** Rows by the table that they came from. */
export type SampleArchive = Readonly<Record<string, readonly Record<string, unknown>[]>>;

/** What the first import moved out of the desk: the sample, and the orders placed on it. */
export class GetSampleArchive extends Query<SampleArchive> {}
