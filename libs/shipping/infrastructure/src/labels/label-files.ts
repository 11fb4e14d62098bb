import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { Labels } from '@desk/shipping/domain';
import { ShippingSettings } from '../shipping-settings.js';

/** A label is staged before the database commits, and renamed to `<id>.txt` after it. */
@Injectable()
export class LabelFiles implements Labels {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(ShippingSettings) private readonly settings: ShippingSettings,
  ) {}

  add(text: string): string {
    const id = randomUUID();
    this.ambit.current().enlist({
      prepare: () => this.stage(id, text),
      commit: () => this.publish(id),
      rollback: () => rm(this.path(id, 'staged')).catch(ignoreMissing),
    });
    return id;
  }

  // The id came from a committed row, so a file that is still staged was cut off by a crash.
  async read(id: string): Promise<string | undefined> {
    await this.publish(id);
    return readFile(this.path(id, 'txt'), 'utf8').catch(ignoreMissing);
  }

  private async stage(id: string, text: string): Promise<void> {
    await mkdir(this.settings.labels, { recursive: true });
    await using file = await open(this.path(id, 'staged'), 'wx');
    await file.writeFile(text);
    await file.sync();
  }

  private async publish(id: string): Promise<void> {
    await rename(this.path(id, 'staged'), this.path(id, 'txt')).catch(ignoreMissing);
  }

  private path(id: string, extension: 'staged' | 'txt'): string {
    return join(this.settings.labels, `${id}.${extension}`);
  }
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
}
