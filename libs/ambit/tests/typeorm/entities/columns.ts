import { existsSync } from 'node:fs';
import { describeOnServer } from '@tools/postgres';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { make } from '../mappings/use-mapping.js';
import { besideTypeOrm } from './beside-typeorm.js';

@Entity('place')
class Place {
  @PrimaryColumn('integer') id!: number;
  @Column('geometry') shape!: object;
  @Column('geography') globe!: object;
  @Column('geometry', { srid: 3857, precision: 2 }) projected!: object;
}

class Tally {
  @Column('integer', { nullable: true }) count!: number;
}

@Entity('poll')
class Poll {
  @PrimaryColumn('integer') id!: number;
  @Column('integer', { onUpdate: '0', default: 1 }) round!: number;
  @Column(() => Tally, { array: true }) tally!: Tally | Tally[];
}

const ring = [
  [0, 0],
  [4.123456789012, 0],
  [4, -4],
  [0, 0],
];
const point = { type: 'Point', coordinates: [4.9, 52.4] };
const SHAPES = [
  point,
  { type: 'Point', coordinates: [1, 2, 3] },
  { type: 'LineString', coordinates: ring },
  { type: 'Polygon', coordinates: [ring] },
  { type: 'MultiPoint', coordinates: ring },
  { type: 'MultiLineString', coordinates: [ring, ring] },
  { type: 'MultiPolygon', coordinates: [[ring]] },
  { type: 'GeometryCollection', geometries: [point, { type: 'LineString', coordinates: ring }] },
];

const hasPostgis = [13, 14, 15, 16, 17, 18].some((version) =>
  existsSync(`/usr/share/postgresql/${version}/extension/postgis.control`),
);

(hasPostgis ? describeOnServer : describe.skip)('spatial columns', () => {
  const both = besideTypeOrm([Place]);
  const placeOf = (id, shape) => make(Place, { id, shape, globe: shape, projected: shape });
  const stored = (id) =>
    both.typeorm.query(
      'select shape::text, globe::text, projected::text from place where id = $1',
      [id],
    );

  it.each(SHAPES.map((shape, n) => [shape.type, shape, n * 2] as const))(
    'stores, loads and replaces a %s as TypeORM does',
    async (_, shape, id) => {
      const places = both.ambit.repository(Place);
      await both.typeorm.manager.save(placeOf(id, shape));
      await both.ambit.run(() => places.add(placeOf(id + 1, shape)));
      expect(await stored(id + 1)).toEqual(await stored(id));
      await both.ambit.run(async (uow) => {
        const place = await places.get(id);
        expect(place).toEqual(await both.typeorm.manager.findOneBy(Place, { id }));
        expect(uow.changes()).toEqual([]);
        Object.assign(place, placeOf(id, point));
      });
      expect((await both.typeorm.manager.findOneBy(Place, { id }))?.globe).toEqual(point);
    },
  );

  it('refuses a geometry that is not GeoJSON', async () => {
    const add = () =>
      both.ambit.repository(Place).add(placeOf(99, { type: 'Point', coordinates: ['x'] }));
    await expect(both.ambit.run(add)).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  });
});

describeOnServer('options that PostgreSQL lacks', () => {
  const both = besideTypeOrm([Poll], { conventions: 'typeorm' });

  it('ignores onUpdate and keeps one value of an embedded array, as TypeORM does, but loses no list', async () => {
    const polls = both.ambit.repository(Poll);
    const setTally = (tally) => both.ambit.run(async () => ((await polls.get(1)).tally = tally));
    await both.ambit.run(() => polls.add(make(Poll, { id: 1, tally: { count: 1 } })));
    await setTally({ count: 2 });
    await expect(setTally([{ count: 3 }])).rejects.toMatchObject({ code: 'INVALID_VALUE' });
    expect(await both.typeorm.manager.find(Poll)).toEqual([
      { id: 1, round: 1, tally: { count: 2 } },
    ]);
  });
});
