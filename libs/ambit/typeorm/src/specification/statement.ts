import { invalidQuery } from '@ambit/core/internal';

const MAX_PARAMETERS = 10_000;

/** The parameters and aliases of a statement that is being written. */
export class Statement {
  private aliases = 0;

  constructor(readonly values: (string | null)[] = []) {}

  /** With no type, the server infers one from where the parameter stands. */
  bind(value: string | null, type?: string): string {
    if (this.values.push(value) > MAX_PARAMETERS) {
      throw invalidQuery(
        `A query can have ${MAX_PARAMETERS} operands. Put long lists in \`in\`, which takes any number.`,
      );
    }
    return `$${this.values.length}${type ? `::${type}` : ''}`;
  }

  alias(): string {
    return `q${++this.aliases}`;
  }
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length > 1 ? `(${conditions.join(' and ')})` : (conditions[0] ?? 'true');
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length > 1 ? `(${conditions.join(' or ')})` : (conditions[0] ?? 'false');
}

/** SQL's `not` leaves a null a null, which would drop the row from a test and from its opposite. */
export function not(condition: string): string {
  if (condition.startsWith('exists (')) return `(not ${condition})`;
  return `((${condition}) is not true)`;
}

export const LOGIC = { and: allOf, or: anyOf, not };
