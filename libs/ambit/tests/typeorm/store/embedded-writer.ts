// Commits one row to the embedded database in the given directory, says so, and stays.
import { createAmbit } from 'ambit-uow';
import { embedded } from 'ambit-uow/typeorm';

const ambit = await createAmbit({
  databases: { main: embedded({ entities: [], directory: process.argv[2] }) },
});
await ambit.run(async (uow) => {
  await uow.sql('create table notes (id int primary key, text text not null)');
  await uow.sql("insert into notes values (1, 'kept')");
});
console.log('committed');
process.stdin.resume();
