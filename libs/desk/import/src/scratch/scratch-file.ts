import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CHUNK_BYTES = 32_768;

export interface Region {
  readonly start: number;
  readonly end: number;
}

/** Room on disk for one import. The file has no name, so even a killed process leaves nothing. */
export class ScratchFile {
  size = 0;
  private opened: number | undefined;

  append(bytes: Buffer): Region {
    const start = this.size;
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, start + done);
    }
    this.size += bytes.length;
    return { start, end: this.size };
  }

  *read({ start, end }: Region): Generator<Buffer> {
    for (let position = start; position < end;) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
      const length = readSync(this.descriptor, chunk, 0, chunk.length, position);
      if (length === 0) throw new Error('The scratch file of the import was cut short.');
      position += length;
      yield chunk.subarray(0, length);
    }
  }

  close(): void {
    if (this.opened !== undefined) closeSync(this.opened);
    this.opened = undefined;
  }

  private get descriptor(): number {
    if (this.opened === undefined) {
      const path = join(tmpdir(), `desk-import-${randomUUID()}`);
      this.opened = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
    }
    return this.opened;
  }
}
