import { createAmbit, type Ambit, type AmbitOptions } from 'ambit-uow';
import { postgres, twoPhaseMigrations } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

class Ledger {
  id = 1;
  total = 0;
}

/** One class for each database. */
export const LEDGERS = {
  home: class Home extends Ledger {},
  east: class East extends Ledger {},
  west: class West extends Ledger {},
};

export type Name = keyof typeof LEDGERS;
export const NAMES = Object.keys(LEDGERS) as Name[];

export function openLedgers(
  urls: Record<Name, string>,
  options: Omit<AmbitOptions, 'databases'>,
  wrap = (database: any) => database,
): Promise<Ambit> {
  const databaseOf = (name: Name) => {
    const schema = new EntitySchema<Ledger>({
      name: LEDGERS[name].name,
      target: LEDGERS[name],
      tableName: 'ledger',
      columns: { id: { type: 'int', primary: true }, total: { type: 'int' } },
    });
    const migrations = name === 'home' ? { migrations: [...twoPhaseMigrations] } : {};
    return wrap(postgres({ url: urls[name], entities: [schema], poolSize: 3, ...migrations }));
  };
  const databases = Object.fromEntries(NAMES.map((name) => [name, databaseOf(name)]));
  return createAmbit({ ...options, databases });
}

export async function addToEach(ambit: Ambit, amount: number, names = NAMES): Promise<void> {
  for (const name of names) (await ambit.repository(LEDGERS[name]).get(1)).total += amount;
}
