import type { Ambit } from 'ambit-uow';

/** Fails unless the database answers within two seconds. */
export async function pingDatabase(ambit: Ambit): Promise<void> {
  await ambit.read((uow) => uow.sql('select 1'), { name: 'Ping', timeout: 2000 });
}
