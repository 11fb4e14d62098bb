import { fold, type Condition, type Test } from '@ambit/domain/internal';
import { show } from '../../base/show.js';
import { sortsOf } from '../../query/bind.js';
import { invalidQuery } from '../../query/invalid-query.js';

/** Puts queries about a domain class in the names of its entity. */
export class EntityPaths {
  constructor(
    private readonly entityName: string,
    private readonly fields: Readonly<Record<string, string>>,
  ) {}

  /** @param within The domain's path to the collection whose items the condition is about. */
  condition(condition: Condition, within?: string): Condition {
    return fold<Test, Condition>(condition, {
      and: (parts) => ({ kind: 'and', parts }),
      or: (parts) => ({ kind: 'or', parts }),
      not: (part) => ({ kind: 'not', part }),
      leaf: (test) => {
        const renamed = { ...test, path: this.path(test.path, within) };
        if (renamed.kind === 'compare') renamed.other = this.path(renamed.other, within);
        if (renamed.kind === 'some')
          renamed.where = this.condition(renamed.where, joined(within, test.path));
        return renamed;
      },
    });
  }

  orderBy(orderBy: unknown): Record<string, 'asc' | 'desc'> {
    return Object.fromEntries(
      sortsOf(orderBy).map(({ path, descending }) => [
        this.path(path),
        descending ? 'desc' : 'asc',
      ]),
    );
  }

  // Equal names prove nothing, since the mapper may convert the value.
  private path(path: string, within?: string): string {
    const whole = joined(within, path);
    const prefix = within === undefined ? '' : `${this.fields[within]}.`;
    const mapped = Object.hasOwn(this.fields, whole) ? this.fields[whole] : undefined;
    if (mapped?.startsWith(prefix)) return mapped.slice(prefix.length);
    throw invalidQuery(
      `The mapper of ${this.entityName} does not say where ${show(whole)} is stored. ` +
        `Add it to the mapper's \`fields\`${prefix && `, as a path that starts with ${show(prefix)}`}.`,
    );
  }
}

function joined(within: string | undefined, path: string): string {
  return within === undefined ? path : `${within}.${path}`;
}
