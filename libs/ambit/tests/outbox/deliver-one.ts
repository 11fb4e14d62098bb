// Migrates an empty database, and delivers one message. graphile-worker reads its environment once.
import { createAmbit } from 'ambit-uow';
import { outbox, outboxMigrations as migrations, outboxOf } from 'ambit-uow/outbox';
import { postgres } from 'ambit-uow/typeorm';

class Ping {}

const main = postgres({ url: process.argv[2], entities: [], migrations });
const ambit = await createAmbit({ databases: { main }, plugins: [outbox()] });
outboxOf(ambit).on(Ping, () => void process.stdout.write('delivered\n'), { name: 'ping' });
await ambit.run((uow) => uow.publish(new Ping()));
await outboxOf(ambit).drain();
await ambit.close();
