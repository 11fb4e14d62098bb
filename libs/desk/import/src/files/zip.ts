import type { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { Fault } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { InputFile } from './input-file.js';

export interface ZipEntry {
  /** Once unpacked. Reading fails if the entry turns out larger. */
  readonly size: number;
  read(): AsyncIterable<Buffer>;
}

class Reader extends yauzl.RandomAccessReader {
  constructor(private readonly file: InputFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return this.file.open(start, end);
  }
}

/** The files in a zip archive, by path. */
export async function openZip(file: InputFile): Promise<Map<string, ZipEntry>> {
  const place = { file: file.name };
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(file), file.size, {
    autoClose: false,
  });
  if (zip.entryCount > IMPORT_LIMITS.files) {
    throw new Fault(place, `An archive has at most ${IMPORT_LIMITS.files} files. Split it.`);
  }
  const entries = new Map<string, ZipEntry>();
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName.endsWith('/')) continue;
    if (entry.isEncrypted()) throw new Fault(place, 'This has a password. Save it without one.');
    if (entries.has(entry.fileName)) throw new Error(`it holds ${entry.fileName} twice`);
    entries.set(entry.fileName, {
      size: entry.uncompressedSize,
      async *read() {
        // yauzl checks sizes, but not content.
        let checksum = 0;
        for await (const chunk of await zip.openReadStreamPromise(entry)) {
          checksum = crc32(chunk, checksum);
          yield chunk;
        }
        if (checksum !== entry.crc32) throw new Error(`${entry.fileName} fails its checksum`);
      },
    });
  }
  return entries;
}
