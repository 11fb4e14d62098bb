import { StringDecoder } from 'node:string_decoder';
import type { Region, ScratchFile } from './scratch-file.js';

const MAX_HELD_CHARACTERS = 1_000_000;
const MIN_CHUNK_BYTES = 2048;

/** A list of lines that is kept on disk, with a bounded part of it in memory. */
export class Spool {
  private readonly regions: Region[] = [];
  private held: string[] = [];
  private characters = 0;

  constructor(
    private readonly scratch: ScratchFile,
    private readonly order: 'as-added' | 'sorted',
  ) {}

  /** The line must have no line break in it. */
  add(line: string): void {
    this.held.push(line);
    this.characters += line.length;
    if (this.characters > MAX_HELD_CHARACTERS) this.spill();
  }

  *lines(): Generator<string> {
    this.spill();
    const parts = this.regions.map((region) => this.linesIn(region));
    if (this.order === 'sorted') yield* merge(parts);
    else for (const part of parts) yield* part;
  }

  private spill(): void {
    if (this.held.length === 0) return;
    if (this.order === 'sorted') this.held.sort();
    this.regions.push(this.scratch.append(Buffer.from(`${this.held.join('\n')}\n`)));
    this.held = [];
    this.characters = 0;
  }

  private *linesIn(region: Region): Generator<string> {
    const decoder = new StringDecoder();
    let rest = '';
    // A merge holds a chunk of every region at once.
    const share = Math.min(Math.floor(MAX_HELD_CHARACTERS / this.regions.length), 32_768);
    for (const chunk of this.scratch.read(region, Math.max(share, MIN_CHUNK_BYTES))) {
      const lines = (rest + decoder.write(chunk)).split('\n');
      rest = lines.pop() ?? '';
      yield* lines;
    }
  }
}

function merge(parts: readonly IterableIterator<string>[]): IterableIterator<string> {
  if (parts.length <= 1) return parts[0] ?? [].values();
  const middle = parts.length >> 1;
  return mergeTwo(merge(parts.slice(0, middle)), merge(parts.slice(middle)));
}

function* mergeTwo(left: Iterator<string>, right: IterableIterator<string>): Generator<string> {
  let next = left.next();
  for (const line of right) {
    for (; !next.done && next.value <= line; next = left.next()) yield next.value;
    yield line;
  }
  for (; !next.done; next = left.next()) yield next.value;
}
