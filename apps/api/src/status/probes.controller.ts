import { Controller, Get, VERSION_NEUTRAL } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { pingDatabase } from '@desk/composition';
import { Problem } from '../problems/problem.js';
import { Route } from '../reference/route.js';

const OK = { status: 'ok' };
const PROBE = { role: 'anyone', gives: z.object({ status: z.string() }) } as const;

@Controller({ version: VERSION_NEUTRAL })
@ApiTags('Status')
export class ProbesController {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  @Get('health')
  @Route('Whether the process serves', PROBE)
  health(): typeof OK {
    return OK;
  }

  @Get('ready')
  @Route('Whether the database answers', PROBE)
  async ready(): Promise<typeof OK> {
    try {
      await pingDatabase(this.ambit);
      return OK;
    } catch (cause) {
      throw new Problem(503, 'UNAVAILABLE', 'The database does not answer.', {}, { cause });
    }
  }
}
