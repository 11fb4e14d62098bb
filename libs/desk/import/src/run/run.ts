import { setImmediate } from 'node:timers/promises';
import { ScratchFile } from '../scratch/scratch-file.js';
import { Faults, LimitFault } from './faults.js';
import { IMPORT_LIMITS } from './limits.js';
import { Notes } from './notes.js';
import type { ImportOptions, ImportProgress } from './options.js';
import type { Written } from './report.js';
import { either, worded } from './wording.js';

/** What the stages of one import share. */
export class Run {
  readonly faults: Faults;
  readonly notes: Notes;
  readonly scratch = new ScratchFile();
  readonly written: Written = {
    customers: { added: 0, unchanged: 0, refused: 0 },
    products: { added: 0, unchanged: 0, refused: 0 },
    orders: { added: 0, unchanged: 0, refused: 0 },
  };
  rows = 0;
  importId: string | undefined;
  private files = 0;
  private bytes = 0;

  constructor(readonly options: ImportOptions) {
    this.faults = new Faults(options.wording);
    this.notes = new Notes(options.wording);
  }

  /** Tells of progress, lets the process do other work, and throws if the import was aborted. */
  async advance(phase: ImportProgress['phase'], rows: number, fraction: number): Promise<void> {
    this.options.onProgress?.({ phase, rows, fraction });
    await setImmediate();
    this.throwIfAborted();
  }

  /** Whether the user asked to leave out this file, or this line of it. */
  skips(file: string, line?: number): boolean {
    const skipped = this.options.skip?.some(
      (each) => each.line === line && `/${file}`.replaceAll('\\', '/').endsWith(asEnd(each.file)),
    );
    const why = either('as --skip asks', 'as you asked');
    if (skipped) this.notes.add(worded`Left out${line ? ` line ${line}` : ''}, ${why}.`, file);
    return skipped ?? false;
  }

  countFile(file: string): void {
    if (++this.files <= IMPORT_LIMITS.files) return;
    throw new LimitFault({ file }, `An import has at most ${IMPORT_LIMITS.files} files. Split it.`);
  }

  countBytes(file: string, bytes: number): void {
    this.throwIfAborted();
    this.bytes += bytes;
    if (this.bytes <= IMPORT_LIMITS.bytes) return;
    throw new LimitFault(
      { file },
      `An import has at most ${IMPORT_LIMITS.bytes / 1e9} GB, once unpacked. Split it.`,
    );
  }

  // Not the signal's own reason, which could be taken for a fault of the file being read.
  private throwIfAborted(): void {
    if (this.options.signal?.aborted) throw new DOMException('Cancelled.', 'AbortError');
  }
}

function asEnd(path: string): string {
  return `/${path.replaceAll('\\', '/').replace(/^\.?\/|\/$/g, '')}`;
}
