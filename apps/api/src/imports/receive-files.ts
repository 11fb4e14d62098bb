import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import busboy, { type Busboy } from 'busboy';
import type { Request } from 'express';
import type { ImportSource } from '@desk/import';
import { Problem } from '../problems/problem.js';

const MAX_FILES = 500;
const MAX_BYTES = 200_000_000;

/** Streams the files of a form into `folder`. The names that they came with never become paths. */
export async function receiveFiles(request: Request, folder: string): Promise<ImportSource[]> {
  if (Number(request.get('Content-Length')) > MAX_BYTES) throw tooLarge();
  const form = formOf(request);
  const files: ImportSource[] = [];
  const writes: Promise<void>[] = [];
  let bytes = 0;
  try {
    await new Promise((resolve, reject) => {
      form.on('file', (_field, content, { filename }) => {
        const path = join(folder, String(files.length));
        files.push({ path, name: filename || `file ${files.length + 1}` });
        const write = pipeline(content, createWriteStream(path));
        writes.push(write);
        write.catch(reject);
      });
      form.on('field', (name) => reject(invalid(`Send "${name}" in the query, not in the form.`)));
      form.on('filesLimit', () => reject(tooLarge()));
      form.on('error', () => reject(invalid('The upload is not a whole multipart form.')));
      form.on('close', resolve);
      request.on('error', () => reject(invalid('The upload was cut off.')));
      request.on(
        'data',
        ({ length }: Buffer) => (bytes += length) > MAX_BYTES && reject(tooLarge()),
      );
      request.pipe(form);
    });
    await Promise.all(writes);
  } finally {
    // Destroying the request would take the socket, and with it the answer.
    request.unpipe(form).resume();
    form.destroy();
    await Promise.allSettled(writes);
  }
  if (files.length === 0) throw invalid('The form has no file.');
  return files;
}

function formOf({ headers }: Request): Busboy {
  if (!/^multipart\/form-data\b/i.test(headers['content-type'] ?? '')) {
    throw new Problem(415, 'UNSUPPORTED_MEDIA_TYPE', 'Send the files as multipart/form-data.');
  }
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits: { files: MAX_FILES } });
  } catch {
    throw invalid('The Content-Type of the form names no boundary.');
  }
}

function invalid(detail: string): Problem {
  return new Problem(400, 'INVALID_REQUEST', detail);
}

function tooLarge(): Problem {
  const detail = `An upload may have ${MAX_FILES} files and ${MAX_BYTES / 1e6} MB. For more, use the CLI.`;
  return new Problem(413, 'BODY_TOO_LARGE', detail);
}
