import { Controller, Get, Inject, Param, Post } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { ListImports, UndoImport, type ImportView } from '@desk/composition';
import { Route } from '../reference/route.js';
import { listOf, time } from '../reference/shapes.js';
import { id } from '../requests/fields.js';

const pastImport = z
  .object({
    id: z.string(),
    files: z.string(),
    status: z.enum(['imported', 'undone', 'unrecorded']),
    startedAt: time.nullable(),
    undoneAt: time.nullable(),
    customers: z.int(),
    products: z.int(),
    orders: z.int(),
  })
  .meta({ id: 'Import' });

@Controller('imports')
@ApiTags('Import and export')
export class PastImportsController {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('List the latest 100 imports', { role: 'admin', gives: listOf(pastImport) })
  async list(): Promise<{ items: ImportView[] }> {
    return { items: await this.queries.execute(new ListImports()) };
  }

  @Post(':id/undo')
  @Route('Remove all that an import added', { role: 'admin', gives: pastImport })
  undo(@Param('id', { schema: id }) importId: string): Promise<ImportView> {
    // A large undo may outlast its client's patience. It goes on, and a repeat waits for it.
    return this.ambit.request(() => this.commands.execute(new UndoImport(importId)), {
      user: this.ambit.currentRequest().user,
    });
  }
}
