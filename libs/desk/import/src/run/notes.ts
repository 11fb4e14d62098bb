import { textOf, type Message, type Wording } from './wording.js';

/** What the user should know, though it stops nothing. A note on many files is given once. */
export class Notes {
  private readonly files = new Map<string, string[]>();

  constructor(private readonly wording: Wording | undefined) {}

  add(note: Message, file?: string): void {
    const message = textOf(note, this.wording);
    const files = this.files.get(message) ?? [];
    if (file !== undefined && files.at(-1) !== file) files.push(file);
    this.files.set(message, files);
  }

  get all(): string[] {
    return [...this.files].map(([message, files]) => {
      if (files.length === 0) return message;
      const named =
        files.length > 3 ? `${files[0]} and ${files.length - 1} more` : files.join(', ');
      return `${named}: ${message}`;
    });
  }
}
