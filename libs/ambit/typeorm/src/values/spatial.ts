import type { ColumnMetadata } from './column-metadata.js';

interface Geometry {
  type: string;
  crs?: { type: string; properties?: { name?: string } };
  coordinates?: unknown[];
  geometries?: Geometry[];
}

/** In the order of their codes in WKB, from 1. */
const KINDS = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
];
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];
const WGS_84 = 4326;
const DEFAULT_DIGITS = 9;

export function isSpatial({ type }: ColumnMetadata): boolean {
  return type === 'geometry' || type === 'geography';
}

/** GeoJSON, as `ST_AsGeoJSON` gives it, for PostGIS's own text form: extended WKB in hex. */
export function toGeoJson(hex: string, { precision }: ColumnMetadata): Geometry {
  const bytes = Buffer.from(hex, 'hex');
  let offset = 0;
  const geometry = (): Geometry => {
    const isLittle = bytes.readUInt8(offset++) === 1;
    const next = (size: number): number => (offset += size) - size;
    const whole = (): number => bytes[isLittle ? 'readUInt32LE' : 'readUInt32BE'](next(4));
    const real = (): number => bytes[isLittle ? 'readDoubleLE' : 'readDoubleBE'](next(8));
    const list = <T>(item: () => T): T[] => Array.from({ length: whole() }, item);
    const code = whole();
    const srid = code & HAS_SRID ? whole() : WGS_84;
    const position = (): number[] => {
      const axes = Array.from({ length: code & HAS_Z ? 3 : 2 }, real);
      if (code & HAS_M) real();
      if (axes.every(Number.isNaN)) return [];
      return axes.map((axis) => Number(axis.toFixed(precision || DEFAULT_DIGITS)) + 0);
    };
    const type = KINDS[(code & 0xff) - 1];
    if (!type) throw new TypeError('GeoJSON has no curves or surfaces, so map the column as text');
    const crs = { type: 'name', properties: { name: `EPSG:${srid}` } };
    const head = srid === WGS_84 ? { type } : { type, crs };
    if (type === 'GeometryCollection') return { ...head, geometries: list(geometry) };
    if (type === 'Point') return { ...head, coordinates: position() };
    if (type === 'LineString') return { ...head, coordinates: list(position) };
    if (type === 'Polygon') return { ...head, coordinates: list(() => list(position)) };
    return { ...head, coordinates: list(() => geometry().coordinates) };
  };
  return geometry();
}

/** The text form of a GeoJSON geometry. The column's `srid` overrides the value's, as in TypeORM. */
export function fromGeoJson(value: unknown, column: ColumnMetadata): string {
  const root = value as Geometry;
  const named = /\d+$/.exec(root.crs?.properties?.name?.replace(/CRS84$/, '') ?? '')?.[0];
  const srid = column.srid ?? Number(named ?? WGS_84);
  const axes = hasHeight(root) ? 3 : 2;
  const parts: Buffer[] = [];
  const put = (size: number): Buffer => parts[parts.push(Buffer.alloc(size)) - 1] as Buffer;
  const list = <T>(items: unknown, each: (item: T) => void): void => {
    if (!Array.isArray(items)) throw notGeoJson();
    put(4).writeUInt32LE(items.length);
    for (const item of items as T[]) each(item);
  };
  const position = (given: unknown): void => {
    if (!Array.isArray(given) || given.length < 2 || !given.every(Number.isFinite))
      throw notGeoJson();
    for (let axis = 0; axis < axes; axis++) put(8).writeDoubleLE((given[axis] as number) ?? 0);
  };
  const geometry = (given: Geometry | undefined, ownSrid = 0): void => {
    const { type = '', coordinates, geometries } = given ?? {};
    const code = KINDS.indexOf(type) + 1;
    if (code === 0) throw notGeoJson();
    put(1).writeUInt8(1);
    put(4).writeUInt32LE(code + (axes === 3 ? HAS_Z : 0) + (ownSrid ? HAS_SRID : 0));
    if (ownSrid) put(4).writeUInt32LE(ownSrid);
    if (type === 'GeometryCollection') list<Geometry>(geometries, geometry);
    else if (type === 'LineString') list(coordinates, position);
    else if (type === 'Polygon') list(coordinates, (ring) => list(ring, position));
    else if (type !== 'Point')
      list<unknown[]>(coordinates, (each) => geometry({ type: type.slice(5), coordinates: each }));
    else if (coordinates?.length !== 0) position(coordinates);
    else for (let axis = 0; axis < axes; axis++) put(8).writeDoubleLE(NaN);
  };
  geometry(root, srid);
  return Buffer.concat(parts).toString('hex').toUpperCase();
}

function hasHeight(part: unknown): boolean {
  if (Array.isArray(part))
    return typeof part[0] === 'number' ? part.length > 2 : part.some(hasHeight);
  const { coordinates, geometries } = (part ?? {}) as Geometry;
  return Array.isArray(coordinates ?? geometries) && hasHeight(coordinates ?? geometries);
}

function notGeoJson(): TypeError {
  return new TypeError(
    "the column needs a GeoJSON geometry, as in { type: 'Point', coordinates: [4.9, 52.4] }",
  );
}
