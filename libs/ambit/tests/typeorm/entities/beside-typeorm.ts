import { jest } from '@jest/globals';
import { createTestDatabase } from '@tools/postgres';
import { createAmbit, type Ambit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import pg from 'pg';
import { DataSource } from 'typeorm';

/** One database, with TypeORM and Ambit on the same entities. TypeORM makes the tables. */
export function besideTypeOrm(entities: any[], options: object = {}) {
  const both = {} as { typeorm: DataSource; ambit: Ambit; url: string; warnings: any[] };
  let drop;
  beforeAll(async () => {
    ({ url: both.url, drop } = await createTestDatabase());
    const { url } = both;
    both.warnings = [];
    both.typeorm = new DataSource({ type: 'postgres', url, entities, synchronize: true });
    await both.typeorm.initialize();
    both.ambit = await createAmbit({
      databases: { main: postgres({ url, entities, ...options }) },
      onWarning: (warning) => both.warnings.push(warning),
    });
  });
  afterAll(async () => {
    await both.ambit?.close();
    await both.typeorm?.destroy();
    await drop?.();
  });
  return both;
}

/** Runs a unit, and gives the number of its round trips. */
export async function roundTripsOf(ambit: Ambit, work: (uow) => unknown) {
  const query = jest.spyOn(pg.Client.prototype, 'query');
  try {
    await ambit.run(work);
    return query.mock.calls.length;
  } finally {
    query.mockRestore();
  }
}
