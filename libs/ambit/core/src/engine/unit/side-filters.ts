import type { Inverse } from '../../model/model.js';
import type { Context } from './context.js';
import { filtersOffIn } from './filters-off.js';

/** The filters that were off as each inverse side was included, so that it can be read again alike. */
export class SideFilters {
  private off: WeakMap<object, Map<string, readonly string[]>> | undefined;

  constructor(private readonly context: Context) {}

  note(entity: object, { name }: Inverse): void {
    const names = filtersOffIn(this.context);
    const sides = this.off?.get(entity);
    if (!sides && names.length === 0) return;
    (this.off ??= new WeakMap()).set(entity, new Map(sides).set(name, names));
  }

  offFor(entity: object, { name }: Inverse): readonly string[] {
    return this.off?.get(entity)?.get(name) ?? [];
  }
}
