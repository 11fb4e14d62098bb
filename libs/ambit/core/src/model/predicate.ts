import type { Lock } from 'ambit-uow/domain';
import type { Logic, RangeOperator, Search } from '@ambit/domain/internal';
import type { EntityModel, Links, Owned } from './model.js';

/** A test of one field, with operands in their stored form. All but `null` are false of a null. */
export type FieldTest = { readonly field: number } & (
  | { readonly kind: 'null' }
  | { readonly kind: 'in'; readonly values: readonly string[] }
  | { readonly kind: 'range'; readonly operator: RangeOperator; readonly value: string }
  | { readonly kind: 'compare'; readonly operator: RangeOperator | '='; readonly other: number }
  | { readonly kind: 'text'; readonly search: Search }
  /** `value` is an array of the one item. */
  | { readonly kind: 'includes'; readonly value: string }
);

export type RowTest =
  | FieldTest
  | { readonly kind: 'child'; readonly owned: Owned; readonly where: Predicate }
  /** `where` is about a row of the junction. */
  | { readonly kind: 'link'; readonly links: Links; readonly where: Predicate };

/** A specification, bound to a model. */
export type Predicate = Logic<RowTest>;

/** Nulls are the greatest, and text goes by code point. */
export interface Sort {
  readonly field: number;
  readonly descending: boolean;
}

/** A query for the roots of one class and its subclasses. */
export interface Selection {
  readonly model: EntityModel;
  /** It includes the filters, soft delete among them. */
  readonly where: Predicate;
  /** The keys of roots to leave out. */
  readonly except: readonly (readonly string[])[];
  /** It ends with the key. Empty for a count. */
  readonly order: readonly Sort[];
  readonly limit: number | undefined;
  readonly offset: number;
  readonly lock: Exclude<Lock, 'optimistic'> | undefined;
}
