import { explore } from 'ambit-uow/testing';
import { EntitySchema } from 'typeorm';
import { failureOf, useStore, type StoreKind, type TestStoreOptions } from '../stores.js';

export class Doctor {
  constructor(
    public id: string,
    public onCall = true,
    public hours = 0,
  ) {}
}

export class Visit {
  id!: number;
  token: string | null = null;
  due: Date | null = null;
  createdAt!: Date;
  notes: Note[] = [];
  constructor(
    public slot: string,
    public bed: string | null = null,
  ) {}
}

export class Note {
  id!: string;
  constructor(public text: string) {}
}

export const entities = [
  new EntitySchema<Doctor>({
    name: 'Doctor',
    target: Doctor,
    columns: {
      id: { type: 'text', primary: true },
      onCall: { type: 'boolean' },
      hours: { type: 'int' },
    },
  }),
  new EntitySchema<Visit>({
    name: 'Visit',
    target: Visit,
    columns: {
      id: { type: 'int', primary: true, generated: 'increment' },
      slot: { type: 'text' },
      bed: { type: 'text', nullable: true, unique: true },
      token: { type: 'text', nullable: true },
      due: { type: 'timestamptz', nullable: true },
      createdAt: { type: 'timestamptz', createDate: true },
    },
    relations: {
      notes: { type: 'one-to-many', target: 'Note', inverseSide: 'visit', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Note',
    target: Note,
    columns: { id: { type: 'uuid', primary: true, generated: 'uuid' }, text: { type: 'text' } },
    relations: {
      visit: { type: 'many-to-one', target: 'Visit', nullable: false, onDelete: 'CASCADE' },
    },
  }),
];

export const all = (row: any) => row.id.isNull().not();

export const NO_WAIT = { retries: 3, delay: 0 };

export type Clinic = ReturnType<typeof useClinic>;

export function useClinic(kind: StoreKind, options: Partial<TestStoreOptions> = {}) {
  const store = useStore(kind, { entities, ...options });
  const clinic = {
    kind,
    store,
    get doctors() {
      return store.ambit.repository(Doctor);
    },
    get visits() {
      return store.ambit.repository(Visit);
    },
    run: (work: (uow: any) => any, options?: any) => store.ambit.run(work, options),
    read: (work: (uow: any) => any, options?: any) => store.ambit.read(work, options),
    /** Leaves no visits, and two doctors who are on call and have worked no hours. */
    setUp: () =>
      clinic.run(async () => {
        for (const visit of await clinic.visits.matching(all)) clinic.visits.remove(visit);
        for (const id of ['ann', 'bob']) {
          const stored = await clinic.doctors.find(id);
          if (stored) Object.assign(stored, new Doctor(id));
          else clinic.doctors.add(new Doctor(id));
        }
      }),
    explore: (options: any) =>
      explore(store.ambit, { setUp: clinic.setUp, timeout: 30_000, ...options }),
    /** The race that it finds, which `replay` must then give again, to the letter. */
    async race(options: any) {
      const found = await failureOf(clinic.explore(options));
      if (found.code !== 'RACE_FOUND') throw found;
      const again = await failureOf(clinic.explore({ ...options, replay: found.schedule }));
      expect(again.message).toBe(found.message);
      return found;
    },
    async passes(options: any) {
      expect(await clinic.explore(options)).toMatchObject({ complete: true });
      expect(store.warnings).toEqual([]);
    },
  };
  return clinic;
}

export function both(work: (name: string) => unknown) {
  return { ann: () => work('ann'), bob: () => work('bob') };
}
