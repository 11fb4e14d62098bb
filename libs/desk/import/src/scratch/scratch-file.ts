import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SettingError } from '@desk/composition';

export interface Region {
  readonly start: number;
  readonly end: number;
}

/** Room on disk for one import. The file has no name, so even a killed process leaves nothing. */
export class ScratchFile {
  size = 0;
  private descriptor: number | undefined;

  append(bytes: Buffer): Region {
    const start = this.size;
    try {
      this.descriptor ??= openNameless();
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, start + done);
      }
    } catch (error) {
      throw new SettingError(
        `An import needs room in ${tmpdir()} (${(error as Error).message}). Make some, or set TMPDIR to another folder.`,
      );
    }
    this.size += bytes.length;
    return { start, end: this.size };
  }

  *read({ start, end }: Region, chunkBytes = 65_536): Generator<Buffer> {
    for (let position = start; position < end && this.descriptor !== undefined;) {
      const chunk = Buffer.allocUnsafe(Math.min(chunkBytes, end - position));
      const length = readSync(this.descriptor, chunk, 0, chunk.length, position);
      if (length === 0) throw new Error('The scratch file of the import was cut short.');
      position += length;
      yield chunk.subarray(0, length);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

function openNameless(): number {
  const path = join(tmpdir(), `desk-import-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
