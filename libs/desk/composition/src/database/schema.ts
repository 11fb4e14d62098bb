import { historyMigrations, idempotencyMigrations, outboxMigrations } from 'ambit-uow/outbox';
import { contexts } from '../contexts.js';
import { importMigrations } from '../importing/index.js';
import { sampleMigrations } from '../sample/index.js';

export const entities = contexts.flatMap((context) => context.entities);

export const migrations = [
  ...outboxMigrations,
  ...idempotencyMigrations,
  ...historyMigrations,
  ...contexts.flatMap((context) => context.migrations),
  ...sampleMigrations,
  ...importMigrations,
];
