export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Whether a value is an array or an object literal, from this realm or another. */
export function isPlain(value: object): boolean {
  if (Array.isArray(value)) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Gives an array other items, so that whoever holds it still holds the right one. */
export function refill(array: unknown[], items: readonly unknown[]): void {
  array.length = items.length;
  items.forEach((item, index) => (array[index] = item));
}
