import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { SettingError } from '@desk/composition';
import { Fault } from '../run/faults.js';
import type { Region, ScratchFile } from '../scratch/scratch-file.js';

/** Bytes that can be read any number of times. */
export interface InputFile {
  readonly name: string;
  readonly size: number;
  open(start?: number, end?: number): Readable;
}

export function fileOnDisk(name: string, path: string, size: number): InputFile {
  return {
    name,
    size,
    open: (start = 0, end = size) =>
      end > start ? createReadStream(path, { start, end: end - 1 }) : Readable.from([]),
  };
}

export function fileInScratch(name: string, scratch: ScratchFile, region: Region): InputFile {
  const size = region.end - region.start;
  return {
    name,
    size,
    open: (start = 0, end = size) =>
      Readable.from(
        scratch.read({ start: region.start + start, end: region.start + Math.min(end, size) }),
        { objectMode: false },
      ),
  };
}

/** The first 512 bytes, which show the kind of a file. */
export async function startOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= 512) break;
  }
  return start.subarray(0, 512);
}

/** Runs `read`, and blames the file for what the system or an unpacker throws. */
export async function reading<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    const { code, name, message } = error as NodeJS.ErrnoException;
    if (error instanceof Fault || error instanceof SettingError || name === 'AbortError')
      throw error;
    if (code === 'ENOENT') throw new Fault({ file }, 'There is no such file or folder.');
    if (code === 'EACCES') throw new Fault({ file }, 'You have no permission to read this.');
    throw new Fault({ file }, `This file is damaged or cut short (${message}). Save it again.`);
  }
}
