import type { Property } from '../model/model.js';

interface WriteBack {
  readonly property: Property;
  readonly before: unknown;
  entity: object | WeakRef<object>;
}

/** The values that a store gave to objects, such as keys and versions, for a rollback to take back. */
export class WriteBacks {
  private readonly log: WriteBack[] = [];
  private weakened = 0;

  get length(): number {
    return this.log.length;
  }

  write(property: Property, entity: object, value: unknown): void {
    const before = property.read(entity);
    if (Object.is(before, value)) return;
    property.write(entity, value);
    this.log.push({ property, before, entity });
  }

  /** Keeps the objects so far alive no longer. */
  weaken(): void {
    for (const entry of this.log.slice(this.weakened)) entry.entity = new WeakRef(entry.entity);
    this.weakened = this.log.length;
  }

  rewind(length: number): void {
    for (const { property, before, entity } of this.log.splice(length).reverse()) {
      const alive = strong(entity);
      if (alive) property.write(alive, before);
    }
    this.weakened = Math.min(this.weakened, length);
  }
}

export function strong<T extends object>(held: T | WeakRef<T>): T | undefined {
  return held instanceof WeakRef ? held.deref() : held;
}
