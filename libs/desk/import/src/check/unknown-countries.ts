import { countryOf } from '@desk/sales/domain';
import { quote } from '../run/faults.js';
import type { Notes } from '../run/notes.js';

const MAX_NAMED = 10;

/** Gathers the texts that stand for a country, and name none that the desk knows. */
export class UnknownCountries {
  private readonly texts = new Set<string>();

  see(text: string | null | undefined): void {
    if (text && this.texts.size <= MAX_NAMED && !countryOf(text)) this.texts.add(text);
  }

  report(notes: Notes): void {
    if (this.texts.size === 0) return;
    const named = [...this.texts].slice(0, MAX_NAMED).sort();
    const more = this.texts.size > MAX_NAMED ? ' and more' : '';
    notes.add(
      `Countries that the desk does not know are kept as written: ${named.map((text) => quote(text)).join(', ')}${more}. A customer in one is charged no tax on new orders, until you correct the address.`,
    );
  }
}
