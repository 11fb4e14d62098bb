import { readFileSync } from 'node:fs';
import { sharedData } from '@tools/postgres';
import { DefaultNamingStrategy, EntitySchema, type EntitySchemaOptions } from 'typeorm';

abstract class Entity {
  [property: string]: any;
}
export class Artist extends Entity {}
export class Album extends Entity {}
export class Genre extends Entity {}
export class MediaType extends Entity {}
export class Track extends Entity {}
export class Playlist extends Entity {}
export class Employee extends Entity {}
export class Customer extends Entity {}
export class Invoice extends Entity {}
export class InvoiceLine extends Entity {}

/** Those that refer to others come first, so that adding them in this order proves something. */
export const ROOTS = [
  Playlist,
  Invoice,
  Customer,
  Employee,
  Track,
  Album,
  Artist,
  Genre,
  MediaType,
];

export const snake = (name: string) => name.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();

class SnakeCase extends DefaultNamingStrategy {
  override columnName(property: string, given: string | undefined, prefixes: string[]) {
    return [...prefixes, given ?? snake(property)].join('_');
  }
}

const of = (type: 'varchar' | 'integer' | 'numeric' | 'timestamp', ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, { type, nullable: true }]));
const to = (target: string, name = `${snake(target)}_id`) =>
  ({ type: 'many-to-one', target, joinColumn: { name } }) as const;

function map(target: any, columns: object, rest: Partial<EntitySchemaOptions<any>> = {}) {
  const id = { type: 'integer', primary: true, name: `${snake(target.name)}_id` } as const;
  return new EntitySchema<any>({ name: target.name, target, columns: { id, ...columns }, ...rest });
}

const address = of('varchar', 'address', 'city', 'state', 'country', 'postalCode');
const person = { ...address, ...of('varchar', 'firstName', 'lastName', 'phone', 'fax', 'email') };

export const mapping = {
  namingStrategy: new SnakeCase(),
  entities: [
    ...[Artist, Genre, MediaType].map((type) => map(type, of('varchar', 'name'))),
    map(Album, of('varchar', 'title'), { relations: { artist: to('Artist') } }),
    map(
      Track,
      {
        ...of('varchar', 'name', 'composer'),
        ...of('integer', 'milliseconds', 'bytes'),
        ...of('numeric', 'unitPrice'),
      },
      { relations: { album: to('Album'), mediaType: to('MediaType'), genre: to('Genre') } },
    ),
    map(Playlist, of('varchar', 'name'), {
      relations: {
        tracks: {
          type: 'many-to-many',
          target: 'Track',
          joinTable: {
            name: 'playlist_track',
            joinColumn: { name: 'playlist_id' },
            inverseJoinColumn: { name: 'track_id' },
          },
        },
      },
    }),
    map(
      Employee,
      { ...person, ...of('varchar', 'title'), ...of('timestamp', 'birthDate', 'hireDate') },
      { relations: { manager: to('Employee', 'reports_to') } },
    ),
    map(
      Customer,
      { ...person, ...of('varchar', 'company') },
      { relations: { supportRep: to('Employee', 'support_rep_id') } },
    ),
    map(
      Invoice,
      { ...of('timestamp', 'invoiceDate'), ...of('numeric', 'total') },
      {
        embeddeds: {
          billing: { schema: new EntitySchema<any>({ name: 'Billing', columns: address }) },
        },
        relations: {
          customer: to('Customer'),
          lines: {
            type: 'one-to-many',
            target: 'InvoiceLine',
            inverseSide: 'invoice',
            cascade: true,
          },
        },
      },
    ),
    map(
      InvoiceLine,
      { ...of('numeric', 'unitPrice'), ...of('integer', 'quantity') },
      { relations: { invoice: { ...to('Invoice'), inverseSide: 'lines' }, track: to('Track') } },
    ),
  ],
};

/** A migration that runs the published script as it is, and again with no rows in the schema `copy`. */
export class Chinook1700000000000 {
  async up(runner: { query(sql: string): Promise<unknown> }) {
    const script = readFileSync(sharedData('chinook/chinook.sql'), 'utf8');
    await runner.query(script);
    const tables = script.slice(0, script.indexOf('INSERT INTO'));
    await runner.query(`create schema copy; set search_path = copy; ${tables}; reset search_path`);
  }

  async down() {}
}
