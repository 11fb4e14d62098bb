import { EntitySchema } from 'typeorm';

class Plain {
  [field: string]: any;
}

export class Size extends Plain {}
export class Item extends Plain {}
export class Tag extends Plain {}
/** Deleted with its boxes, their parts and its links. Its notes are kept. */
export class Crate extends Plain {}
export class Box extends Plain {}
export class Part extends Plain {}
export class Note extends Plain {}
/** Soft-deleted with its stops' parcels. */
export class Route extends Plain {}
export class Stop extends Plain {}
export class Parcel extends Plain {}
export class Vehicle extends Plain {}
export class Van extends Vehicle {}
export class Bike extends Vehicle {}
export class Member extends Plain {}

export const make = <T extends object>(type: new () => T, values: object): T =>
  Object.assign(new type(), values);

const [int, text] = [{ type: 'int' }, { type: 'text' }] as const;
const id = { ...int, primary: true } as const;
const version = { ...int, version: true } as const;
const deletedAt = { type: 'timestamptz', deleteDate: true, nullable: true } as const;
const optional = (type: string, more = {}) => ({ type, nullable: true, ...more });
const scaled = (factor: number) => ({
  to: (value: any) => value && value * factor,
  from: (stored: any) => stored && Number(stored) / factor,
});
const schema = (target: any, columns: any, more: object = {}) =>
  new EntitySchema<any>({ name: target.name, target, columns, ...more });
const many = (target: string, inverseSide: string, cascade: any = true) => ({
  type: 'one-to-many',
  target,
  inverseSide,
  cascade,
});
const one = (target: string, inverseSide: string, nullable = false) => ({
  type: 'many-to-one',
  target,
  inverseSide,
  nullable,
});
const size = schema(Size, { width: optional('int'), height: optional('int') });

/** Mappings with what a set-based write has to get right. Only a `Member` has a tenant. */
export const depot = [
  schema(
    Item,
    {
      id,
      version,
      count: optional('int'),
      big: optional('bigint'),
      price: optional('numeric', { precision: 8, scale: 2 }),
      rate: optional('numeric', { transformer: scaled(1) }),
      cents: optional('int', { transformer: scaled(100) }),
      weight: optional('float4'),
      ratio: optional('float8'),
      label: optional('text'),
      alias: optional('varchar'),
      words: optional('simple-array'),
      sizes: optional('int', { array: true }),
      isNew: optional('boolean'),
      origin: optional('text', { update: false }),
      hidden: optional('text', { select: false }),
      createdAt: { type: 'timestamptz', createDate: true },
      updatedAt: { type: 'timestamptz', updateDate: true },
    },
    { embeddeds: { size: { schema: size } } },
  ),
  schema(Tag, { id, name: text }),
  schema(
    Crate,
    { id, version, label: text },
    {
      relations: {
        boxes: many('Box', 'crate'),
        notes: many('Note', 'crate', ['insert', 'update']),
        tags: { type: 'many-to-many', target: 'Tag', joinTable: true },
      },
    },
  ),
  schema(Box, { id }, { relations: { crate: one('Crate', 'boxes'), parts: many('Part', 'box') } }),
  schema(Part, { id, code: text }, { relations: { box: one('Box', 'parts') } }),
  schema(Note, { id }, { relations: { crate: one('Crate', 'notes', true) } }),
  schema(
    Route,
    { id, version, deletedAt, code: optional('text') },
    {
      relations: { stops: many('Stop', 'route') },
      indices: [{ columns: ['code'], unique: true, where: '"deletedAt" IS NULL' }],
    },
  ),
  schema(
    Stop,
    { id },
    { relations: { route: one('Route', 'stops'), parcels: many('Parcel', 'stop') } },
  ),
  schema(Parcel, { id, deletedAt }, { relations: { stop: one('Stop', 'parcels') } }),
  schema(
    Vehicle,
    { id, version, plate: text },
    { inheritance: { pattern: 'STI', column: { name: 'kind', type: 'varchar' } } },
  ),
  schema(Van, { load: optional('int') }, { type: 'entity-child' }),
  schema(Bike, { gears: optional('int') }, { type: 'entity-child' }),
  schema(
    Member,
    { id, version, tenant: text, email: text, role: text },
    { uniques: [{ columns: ['tenant', 'email'] }] },
  ),
];

export const tenancy = { property: 'tenant', shared: [Item, Tag, Crate, Route, Vehicle] };

export const crate = (id: number) =>
  make(Crate, {
    id,
    label: `crate ${id}`,
    boxes: [make(Box, { id, parts: [make(Part, { id, code: 'say "hi"\n' })] })],
    notes: [make(Note, { id })],
    tags: [{ id: 1 }],
  });

export const route = (id: number) =>
  make(Route, {
    id,
    code: null,
    stops: [make(Stop, { id, parcels: [0, 1].map((n) => make(Parcel, { id: id * 10 + n })) })],
  });
