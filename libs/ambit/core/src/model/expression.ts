import type { Stored } from './model.js';

export type Operator = 'plus' | 'minus' | 'times' | 'orElse';

/** A value that is worked out from a stored row. Arithmetic is of the kind of the field that gets it. */
export type Expression =
  | { readonly kind: 'value'; readonly value: Stored }
  | { readonly kind: 'field'; readonly field: number }
  | { readonly kind: Operator; readonly left: Expression; readonly right: Expression };

export interface Assignment {
  readonly field: number;
  readonly value: Expression;
}
