import type { Edit } from '../api/shapes.js';
import { shownIn, type EditField } from '../edit/edit-fields.js';
import { capitalised, toWords } from '../format/words.js';
import type { Story } from './history-card.js';

/** Puts the edits to a record into the words of its form. `titles` is by command. */
export function fieldStories(
  fields: readonly EditField[],
  titles: Readonly<Record<string, string>>,
): (edits: readonly Edit[]) => Story[] {
  return (edits) =>
    edits.map((edit) => {
      const { kind, fields: values = {} } = edit.changes[0] ?? {};
      const title = titles[edit.command ?? ''] ?? capitalised(toWords(edit.command ?? 'changed'));
      const sentences = fields.flatMap((field) => {
        const { from = null, to = null } = values[field.name] ?? {};
        if (from === null && to === null) return [];
        const [old, now] = [from, to].map((value) => shownIn(field, String(value ?? '')));
        return [kind === 'insert' ? `${field.label}: ${now}` : `${field.label}: ${old} → ${now}`];
      });
      return { edit, title: kind === 'insert' ? 'Added' : title, sentences };
    });
}
