import { AmbitError } from 'ambit-uow';
import type { EntityMetadata } from 'typeorm';
import { shareWithSibling } from './members.js';
import { baseOf } from './metadata.js';
import { displacedProperties, isUnder, subclassMembers, type Members } from './subclass-members.js';
import { quote, tableSql } from './table.js';

type Place = readonly [table: string, column: string];

/** A subclass's property that TypeORM stores in a sibling's columns, not in those it declares. */
export interface Clash {
  readonly entity: EntityMetadata;
  readonly property: string;
  readonly own: readonly Place[];
  readonly siblings: readonly Place[];
}

/** Runs a statement on one list of texts, and gives its one column. */
export type Lookup = (text: string, values: readonly string[]) => Promise<unknown[]>;

const EXISTING = `
  select place from unnest($1::text[]) place
   where exists (select from pg_attribute where attrelid = to_regclass(place::json ->> 0)
                    and attname = (place::json ->> 1)::name and not attisdropped)`;

export function clashesOf(entities: readonly EntityMetadata[]): Clash[] {
  const subclasses = entities.filter((entity) => baseOf(entity) !== entity);
  return subclasses.flatMap((entity) =>
    displacedProperties(entity).flatMap((property) => {
      const siblings = placesOf(entity, property, subclassMembers(entity, [property]));
      const own = placesOf(entity, property, subclassMembers(entity)).filter(
        (place) => !siblings.some((other) => textOf(other) === textOf(place)),
      );
      return own.length > 0 && siblings.length > 0 ? [{ entity, property, own, siblings }] : [];
    }),
  );
}

/** Those whose stored values must be in the sibling's columns, since their own were never made. */
export async function storedTogether(clashes: readonly Clash[], lookup: Lookup): Promise<Clash[]> {
  if (clashes.length === 0) return [];
  const places = clashes.flatMap(({ own, siblings }) => [...own, ...siblings]);
  const found = await lookup(EXISTING, places.map(textOf));
  const exists = (place: Place): boolean => found.includes(textOf(place));
  return clashes.filter(({ own, siblings }) => siblings.some(exists) && !own.some(exists));
}

/** Gives the `shared` properties their siblings' columns, and the other clashes their own. */
export function share(clashes: readonly Clash[], shared: readonly Clash[]): void {
  for (const entity of new Set(clashes.map((clash) => clash.entity))) {
    const own = shared.filter((clash) => clash.entity === entity);
    shareWithSibling(
      entity,
      own.map(({ property }) => property),
    );
  }
}

export function sharingWarning(
  { entity, property, own, siblings }: Clash,
  perTenant: boolean,
): AmbitError {
  const list = (places: readonly Place[]): string =>
    places.map(([table, column]) => `${table}.${quote(column)}`).join(', ');
  const reason = perTenant
    ? `a tenant's database may lack ${list(own)}. To part them, rename the property and move its values`
    : `the database lacks ${list(own)}. To part them, add that and move the values in one migration`;
  return new AmbitError(
    'SCHEMA_MISMATCH',
    `${entity.name}.${property} shares ${list(siblings)} with another subclass, as in TypeORM, since ${reason}.`,
    { aggregate: entity.name, table: entity.tableName },
  );
}

function placesOf(entity: EntityMetadata, property: string, members: Members): Place[] {
  const inTable = (table: EntityMetadata, columns = table.columns): Place[] =>
    columns.map(({ databaseName }) => [tableSql(table), databaseName]);
  const junctions = members.relations.flatMap((relation) =>
    isUnder(property, relation) && relation.isManyToManyOwner
      ? (relation.junctionEntityMetadata ?? [])
      : [],
  );
  const columns = members.columns.filter((column) => isUnder(property, column));
  return [...inTable(baseOf(entity), columns), ...junctions.flatMap((each) => inTable(each))];
}

function textOf(place: Place): string {
  return JSON.stringify(place);
}
