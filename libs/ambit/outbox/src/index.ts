export type { History, HistoryChange, HistoryEntry, HistoryOptions } from './history/api.js';
export { history, historyOf } from './history/history.js';
export { idempotency, idempotencyOf } from './idempotency/idempotency.js';
export type { Idempotency, IdempotencyOptions } from './idempotency/idempotency.js';
export type {
  Backlog,
  CommandOptions,
  DeadLetter,
  Delivery,
  DeliveryOptions,
  MessageHandler,
  Outbox,
  Recurrence,
  ScheduleOptions,
  SubscriptionOptions,
  Worker,
  WorkerOptions,
} from './messages/api.js';
export { outbox, outboxOf } from './durable/outbox.js';
export type { OutboxOptions } from './durable/outbox.js';
export { historyMigrations, idempotencyMigrations, outboxMigrations } from './schema/migrations.js';
export type { AmbitMigration } from './schema/migrations.js';
