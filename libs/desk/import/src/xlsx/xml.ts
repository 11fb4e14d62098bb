import { SaxesParser } from 'saxes';
import type { ZipEntry } from '../files/zip.js';
import { IMPORT_LIMITS } from '../run/limits.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Gets the parts of a document in order. Tags come without their namespace prefix. */
export interface XmlVisitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what stands right before the closing tag. */
  close?(tag: string, text: string): void;
}

/** Reads a document piece by piece, and after each gives how many bytes have been read. */
export async function* visitInPieces(entry: ZipEntry, visitor: XmlVisitor): AsyncGenerator<number> {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  let bytes = 0;
  let lastTagAt = 0;
  parser.on('text', (part) => (text += part));
  parser.on('cdata', (part) => (text += part));
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    lastTagAt = bytes;
    visitor.open?.(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    visitor.close?.(local(name), text);
    text = '';
  });
  const decoder = new TextDecoder('utf-8', { fatal: true });
  for await (const chunk of entry.read()) {
    if (bytes - lastTagAt > IMPORT_LIMITS.rowBytes) throw new Error('a cell is too large');
    bytes += chunk.length;
    parser.write(decoder.decode(chunk, { stream: true }));
    yield bytes;
  }
  parser.close();
}

export async function visit(entry: ZipEntry | undefined, visitor: XmlVisitor): Promise<void> {
  if (!entry) return;
  const pieces = visitInPieces(entry, visitor);
  while (!(await pieces.next()).done);
}

/** Gathers a text that may be in several runs, without the phonetic guides between them. */
export class RichText {
  private text = '';
  private inGuide = false;

  open(tag: string): void {
    if (tag === 'rPh') this.inGuide = true;
  }

  close(tag: string, text: string): void {
    if (tag === 'rPh') this.inGuide = false;
    else if (tag === 't' && !this.inGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    // A workbook spells control characters like _x000D_.
    return text
      .replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
      .replace(/\r\n?/g, '\n');
  }
}
