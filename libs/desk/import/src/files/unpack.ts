import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Parser } from 'tar/parse';
import type { Run } from '../run/run.js';
import { holdsData } from './find-files.js';
import { fileInScratch, type InputFile } from './input-file.js';
import type { ZipEntry } from './zip.js';

// Everything is unpacked into the scratch file, so a path in an archive is only ever a name.

export function gunzip(file: InputFile): Readable {
  // The error also reaches whoever reads the result.
  return pipeline(file.open(), createGunzip({ chunkSize: 65_536 }), () => undefined);
}

export async function copyOut(
  name: string,
  chunks: AsyncIterable<Buffer>,
  run: Run,
): Promise<InputFile> {
  const start = run.scratch.size;
  for await (const chunk of chunks) {
    run.countBytes(name, chunk.length);
    run.scratch.append(chunk);
  }
  return fileInScratch(name, run.scratch, { start, end: run.scratch.size });
}

export async function unzip(
  archive: string,
  entries: ReadonlyMap<string, ZipEntry>,
  run: Run,
): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const [path, entry] of entries) {
    const name = nameIfWanted(archive, path, run);
    if (name) files.push(await copyOut(name, entry.read(), run));
  }
  return files;
}

export async function untar(
  archive: string,
  chunks: AsyncIterable<Buffer>,
  run: Run,
): Promise<InputFile[]> {
  const { scratch } = run;
  const files: InputFile[] = [];
  // With a reader on each entry, the parser works inside `write`, and throws from there.
  const parser = new Parser({
    strict: true,
    onReadEntry(entry) {
      const name = entry.type !== 'Directory' && nameIfWanted(archive, entry.path, run);
      if (!name) return void entry.resume();
      if (entry.linkpath) throw new Error(`${entry.path} is only a link`);
      const start = scratch.size;
      files.push(fileInScratch(name, scratch, { start, end: start + entry.size }));
      entry.on('data', (chunk: Buffer) => scratch.append(chunk));
    },
  });
  let complete = false;
  parser.on('eof', () => (complete = true));
  for await (const chunk of chunks) {
    run.countBytes(archive, chunk.length);
    if (!complete) parser.write(chunk);
  }
  if (!complete) throw new Error('the archive has no end');
  return files;
}

function nameIfWanted(archive: string, path: string, run: Run): string | undefined {
  const name = `${archive}/${path.replace(/^\.\//, '')}`;
  run.countFile(name);
  return holdsData(archive, path, run) && !run.skips(name) ? name : undefined;
}
