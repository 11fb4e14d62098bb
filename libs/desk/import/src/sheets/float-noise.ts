import type { Notes } from '../run/notes.js';
import { withoutFloatNoise } from '../values/numbers.js';

/** Reads numbers without the noise that floats add, and keeps count for one note. */
export class FloatNoise {
  private count = 0;
  private example = '';

  remove(number: string, row: { readonly where: string }): string {
    const meant = withoutFloatNoise(number);
    if (meant !== number && this.count++ === 0) {
      this.example = `${number} as ${meant} in ${row.where}`;
    }
    return meant;
  }

  report(notes: Notes): void {
    if (this.count === 0) return;
    notes.add(
      `Numbers with floating-point noise were read as the number meant, such as ${this.example}: ${this.count}.`,
    );
  }
}
