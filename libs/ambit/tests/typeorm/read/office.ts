import { EntitySchema } from 'typeorm';
import { make } from './library.js';

export class Team {
  id!: number;
  declare tenantId: string;
  name!: string;
  declare deletedAt: Date | null;
}

export class Note {
  id!: number;
  text!: string;
  declare deletedAt: Date | null;
}

export class Task {
  id!: number;
  declare tenantId: string;
  title!: string;
  owner: string | null = null;
  declare team: Team | null;
  notes: Note[] = [];
  declare deletedAt: Date | null;
}

export class Country {
  code!: string;
  name!: string;
}

const id = { type: 'int', primary: true } as const;
const deletedAt = { type: 'timestamptz', nullable: true, deleteDate: true } as const;
const tenantId = { name: 'tenant_id', type: 'text' } as const;

export const entities = [
  new EntitySchema<Team>({
    name: 'Team',
    target: Team,
    columns: { id, tenantId, name: { type: 'text' }, deletedAt },
  }),
  new EntitySchema<Task>({
    name: 'Task',
    target: Task,
    columns: {
      id,
      tenantId,
      title: { type: 'text' },
      owner: { type: 'text', nullable: true },
      deletedAt,
    },
    relations: {
      team: { type: 'many-to-one', target: 'Team', cascade: ['insert'] },
      notes: { type: 'one-to-many', target: 'Note', inverseSide: 'task', cascade: true },
    },
  }),
  new EntitySchema<Note & { task?: Task }>({
    name: 'Note',
    target: Note,
    columns: { id, text: { type: 'text' }, deletedAt },
    relations: {
      task: {
        type: 'many-to-one',
        target: 'Task',
        inverseSide: 'notes',
        joinColumn: { name: 'task_id' },
      },
    },
  }),
  new EntitySchema<Country>({
    name: 'Country',
    target: Country,
    columns: { code: { type: 'text', primary: true }, name: { type: 'text' } },
  }),
];

export const tenancy = { property: 'tenantId', shared: [Country] };

/** A task with two notes and a team, all of whose ids start with `id`. */
export function task(id: number, title: string): Task {
  return make(Task, {
    id,
    title,
    team: make(Team, { id, name: `Team ${title}` }),
    notes: [1, 2].map((n) => make(Note, { id: id * 10 + n, text: `${title} ${n}` })),
  });
}
