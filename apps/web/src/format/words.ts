const LIST = new Intl.ListFormat('en-GB');

/** `OrderLine` as `order line`. */
export function toWords(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])|\./g, ' ').toLowerCase();
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `a, b and c`. */
export function listed(items: readonly string[]): string {
  return LIST.format(items);
}

/** The parts that have a value, with commas between. */
export function joined(...parts: readonly (string | null)[]): string {
  return parts.filter(Boolean).join(', ');
}
