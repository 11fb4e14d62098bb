import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, QueryBus, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { CountUndoneImports } from '../count-undone-imports/count-undone-imports.query.js';
import { ImportError } from '../import-error.js';
import { ImportBatch, type BatchResult, type BatchSource } from './import-batch.command.js';

@CommandHandler(ImportBatch)
export class ImportBatchHandler implements ICommandHandler<ImportBatch> {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  async execute({ source, kind, command }: ImportBatch): Promise<BatchResult> {
    const uow = this.ambit.current();
    // Batches share this lock, and an undo waits for them all.
    await uow.sql('lock table desk.imports in row share mode');
    // An undo may have removed the customers and products that this batch's orders refer to.
    if ((await this.queries.execute(new CountUndoneImports())) !== source.undoneBefore) {
      throw new ImportError('IMPORT_OVERTAKEN', 'An import was undone while this one ran.');
    }
    const result = await this.commands.execute(command);
    // With nothing tracked, the SQL below has no rows to watch for changes.
    await uow.flush();
    uow.clear();
    if (result.added.length === 0) return { ...result, importId: await this.find(source) };

    const importId = (await this.find(source)) ?? (await this.open(source));
    await uow.sql('insert into desk.imported_records (import_id, kind, ids) values ($1, $2, $3)', [
      importId,
      kind,
      result.added,
    ]);
    return { ...result, importId };
  }

  private async find({ digest }: BatchSource): Promise<string | undefined> {
    const [row] = await this.ambit
      .current()
      .sql<{ id: string }>(
        'select id::text from desk.imports where digest = $1 and undone_at is null',
        [digest],
      );
    return row?.id;
  }

  // Two batches may both be the first. They take turns, so that no number goes unused.
  private async open(source: BatchSource): Promise<string | undefined> {
    const uow = this.ambit.current();
    await uow.lock(`import ${source.digest}`);
    await uow.sql(
      `insert into desk.imports (digest, files, started_at) select $1, $2, now()
        where not exists (select from desk.imports where digest = $1 and undone_at is null)`,
      [source.digest, source.files],
    );
    return this.find(source);
  }
}
