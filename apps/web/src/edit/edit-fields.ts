import type { ComponentProps } from 'react';

/** A field of an edit form. What else it has goes to its `input`. */
export interface EditField extends Omit<ComponentProps<'input'>, 'ref'> {
  /** Its path in the record and in the request, such as `address.city`. */
  readonly name: string;
  readonly label: string;
  readonly hint?: string;
  /** Makes it a list to choose from. */
  readonly options?: readonly (readonly [value: string, label: string])[];
  /** What to send for the trimmed text. By default that text, or null if it is empty. */
  readonly parse?: (text: string) => unknown;
}

/** What the user typed, by the field's name. A field that is absent shows the record's value. */
export type Typed = Readonly<Record<string, string>>;

type Tree = Record<string, unknown>;

export function textIn(record: object, { name }: EditField): string {
  const path = name.split('.');
  return String(path.reduce<unknown>((value, key) => (value as Tree | null)?.[key], record) ?? '');
}

/** A value as the field shows it. */
export function shownIn({ options }: EditField, text: string): string {
  return options?.find(([value]) => value === text)?.[1] ?? (text || 'none');
}

/** What was typed, less what only repeats the record. */
export function edited(fields: readonly EditField[], record: object, typed: Typed): Typed {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const text = typed[field.name];
      return text === undefined || text === textIn(record, field) ? [] : [[field.name, text]];
    }),
  );
}

/** The body of a `PATCH` with these fields and no others. */
export function patchOf(fields: readonly EditField[], typed: Typed): object {
  const patch: Tree = {};
  for (const { name, parse = (text: string) => text || null } of fields) {
    const text = typed[name];
    if (text === undefined) continue;
    const path = name.split('.');
    const key = path.pop() ?? name;
    path.reduce((holder, step) => (holder[step] ??= {}) as Tree, patch)[key] = parse(text.trim());
  }
  return patch;
}

/** How the fields differ between two versions, in a sentence each. */
export function fieldDifferences(
  fields: readonly EditField[],
  typed: Typed,
  seen: object,
  current: object,
): string[] {
  return fields.flatMap((field) => {
    const [old, now] = [textIn(seen, field), textIn(current, field)];
    if (old === now) return [];
    const shown = (text: string): string => shownIn(field, text);
    const mine = typed[field.name] ?? now;
    const clash = mine === now ? '' : `. Saving replaces that with yours, ${shown(mine)}.`;
    return [`${field.label}: ${shown(old)} → ${shown(now)}${clash}`];
  });
}
