import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Inject, Post, Query, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { UserView } from '@desk/identity/application';
import {
  importFiles,
  parseImportOptions,
  type ImportOptions,
  type ImportSource,
} from '@desk/import';
import { toProblem } from '../problems/to-problem.js';
import { Route } from '../reference/route.js';
import { flag, text } from '../requests/fields.js';
import { CurrentUser, requireAdmin } from '../sign-in/sessions.js';
import { receiveFiles } from './receive-files.js';

const NDJSON = 'application/x-ndjson';

const choice = text(50, 0).optional();
const repeatable = z
  .preprocess((value) => [value].flat().filter(Boolean), z.array(text(2000)))
  .optional();

const importQuery = z.strictObject({
  dryRun: flag.optional(),
  dates: choice,
  decimal: choice,
  encoding: choice,
  overlap: choice,
  shifted: choice,
  wording: z.enum(['flags', 'form']).optional(),
  map: repeatable,
  skip: repeatable,
});

@Controller('imports')
@ApiTags('Import and export')
export class ImportsController {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) readonly commands: CommandBus,
    @Inject(QueryBus) readonly queries: QueryBus,
  ) {}

  @Post()
  @Route('Import files, with a line of JSON for each step', { role: 'admin', gives: NDJSON })
  @ApiConsumes('multipart/form-data')
  @ApiBody({
    schema: {
      type: 'object',
      properties: { file: { type: 'array', items: { type: 'string', format: 'binary' } } },
    },
  })
  async upload(
    @CurrentUser() user: UserView,
    @Query({ schema: importQuery }) { dryRun, wording, ...texts }: z.infer<typeof importQuery>,
    @Res() response: Response,
  ): Promise<void> {
    requireAdmin(user);
    const options = { ...parseImportOptions(texts, wording), dryRun, wording };
    const folder = await mkdtemp(join(tmpdir(), 'desk-upload-'));
    try {
      const files = await receiveFiles(response.req, folder);
      // A client that leaves aborts its request's scope, but a stopped import has still to tidy up.
      await this.ambit.request(() => this.run(files, options, response), {
        user: this.ambit.currentRequest().user,
      });
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
    response.end();
  }

  private async run(
    files: ImportSource[],
    options: ImportOptions,
    response: Response,
  ): Promise<void> {
    const send = (line: object): unknown => response.write(`${JSON.stringify(line)}\n`);
    const left = new AbortController();
    response.on('close', () => left.abort());
    response.type(NDJSON).set('X-Accel-Buffering', 'no').flushHeaders();

    let shown = '';
    try {
      const report = await importFiles(files, async () => this, {
        ...options,
        signal: left.signal,
        onProgress: (progress) => {
          const step = `${progress.phase} ${Math.floor(progress.fraction * 100)}`;
          if (step !== shown) send({ type: 'progress', ...progress });
          shown = step;
        },
      });
      send({ type: 'result', ...report });
    } catch (error) {
      if (error instanceof Error) response.err = error;
      send({ type: 'error', problem: toProblem(error).details() });
    }
  }
}
