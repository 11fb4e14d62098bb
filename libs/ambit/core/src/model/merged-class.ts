/**
 * The prototype of the class that was given to Nest's `EventPublisher.mergeClassContext`, which
 * makes a nameless subclass of it. Any other prototype is given back as it is.
 */
export function unmerged(prototype: object): object {
  const merged =
    prototype && Object.hasOwn(prototype, 'publishAll') && prototype.constructor?.name === '';
  return merged ? unmerged(Object.getPrototypeOf(prototype) as object) : prototype;
}

export function classNameOf(entity: object): string {
  return unmerged(Object.getPrototypeOf(entity) as object).constructor.name;
}
