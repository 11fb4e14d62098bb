import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { GetSampleArchive, type SampleArchive } from './get-sample-archive.query.js';

@QueryHandler(GetSampleArchive)
export class GetSampleArchiveHandler implements IQueryHandler<GetSampleArchive> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async execute(): Promise<SampleArchive> {
    const tables = await this.ambit.current().sql<{ source: string; rows: SampleArchive[string] }>(
      `select source, jsonb_agg(content order by id) as rows
         from desk.sample_archive group by source order by source`,
    );
    return Object.fromEntries(tables.map(({ source, rows }) => [source, rows]));
  }
}
