import type { Lock } from 'ambit-uow/domain';
import type { Logic, RangeOperator, Search, Test } from '@ambit/domain/internal';
import type { EntityModel, ForeignKey, Links, Owned } from './model.js';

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

/** A value inside a field's JSON. With no keys, the field itself. */
export interface JsonPath {
  readonly field: number;
  readonly keys: readonly string[];
}

/** A test of JSON. No column gives its operands a stored form, so they stay as they were given. */
export interface JsonTest extends JsonPath {
  readonly kind: 'json';
  readonly test: Test;
  readonly other?: JsonPath;
  accepts(value: unknown, other: unknown): boolean;
}

/** Some row of `target`, whose `targetFields` equal this row's `fields`, meets `where`. */
export interface RelatedTest extends ForeignKey {
  readonly kind: 'related';
  readonly where: Predicate;
  /** The target must have this row among these children, which leaves out a deleted one. */
  readonly ownedBy?: Owned;
}

/** A way from a row to those others that meet `where`. As a test, there is at least one. */
export type Hop =
  RelatedTest | { readonly kind: 'child'; readonly owned: Owned; readonly where: Predicate };

/** A field of the row, or of the one that `via` leads to. It is null where there is no such row. */
export interface FieldPath {
  readonly field: number;
  readonly via?: readonly Hop[];
  /** For a sort by a value inside the field's JSON. */
  readonly keys?: readonly string[];
}

export type RowTest =
  | FieldTest
  | JsonTest
  | Hop
  /** Compares the fields of two rows. */
  | {
      readonly kind: 'across';
      readonly left: FieldPath;
      readonly operator: RangeOperator | '=';
      readonly right: FieldPath;
    }
  | {
      readonly kind: 'link';
      readonly links: Links;
      /** About a row of the junction. */
      readonly where: Predicate;
      /** Leads from that row to its target, if no filter hides it. Only a store can tell. */
      readonly shown?: RelatedTest;
    };

/** A specification, bound to a model. */
export type Predicate = Logic<RowTest>;

/** Nulls are the greatest, and text goes by code point. */
export interface Sort extends FieldPath {
  readonly descending: boolean;
}

/** A query for the roots of one class and its subclasses. */
export interface Selection {
  readonly model: EntityModel;
  /** It includes the filters, soft delete among them. */
  readonly where: Predicate;
  /** The classes that it reaches through relations. */
  readonly joined?: readonly EntityModel[];
  /** It only asks whether a filter hides those. Otherwise, only a store can run it. */
  readonly joinsForFilters?: boolean;
  /** The keys of roots to leave out. */
  readonly except: readonly (readonly string[])[];
  /** It ends with the key. Empty for a count. */
  readonly order: readonly Sort[];
  readonly limit: number | undefined;
  readonly offset: number;
  readonly lock: Exclude<Lock, 'optimistic'> | undefined;
}

export function targetOf(hop: Hop): EntityModel {
  return hop.kind === 'child' ? hop.owned.target : hop.target;
}

/** The model that has the field at the end of a path. */
export function holderOf(model: EntityModel, { via }: FieldPath): EntityModel {
  const last = via?.at(-1);
  return last ? targetOf(last) : model;
}
