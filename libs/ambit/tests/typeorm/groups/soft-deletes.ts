import { useStore, type StoreKind } from '@ambit/testing/stores';
import { EntitySchema } from 'typeorm';
import { heat, together } from './stage.js';

class Album {
  id = 1;
  photos = [new Photo(1), new Photo(2)];
}

class Photo {
  constructor(public id: number) {}
}

const columns = {
  id: { type: 'int', primary: true },
  deletedAt: { type: 'timestamptz', nullable: true, deleteDate: true },
} as const;
const entities = [
  new EntitySchema<any>({
    name: 'Album',
    target: Album,
    columns,
    relations: {
      photos: { type: 'one-to-many', target: 'Photo', inverseSide: 'album', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Photo',
    target: Photo,
    columns,
    relations: {
      album: { type: 'many-to-one', target: 'Album', orphanedRowAction: 'soft-delete' },
    },
  }),
];

export function softDeletes(kind: StoreKind): void {
  const db = useStore(kind, { entities });

  it('keeps a child that one member removed apart from the root that the next removes', async () => {
    const albums = db.ambit.repository(Album);
    await db.ambit.run(() => albums.add(new Album()));
    await heat(db.ambit, Album, 1);
    const all = together(db.ambit, [
      async () => void (await albums.get(1)).photos.pop(),
      async () => albums.remove(await albums.get(1)),
    ]);
    await all;
    const { photos } = await db.ambit.run((uow) =>
      uow.withoutFilters(['softDelete'], () => albums.get(1)),
    );
    expect([photos.map(({ id }) => id), all.runs]).toEqual([[1], [1, 1]]);
  });
}
