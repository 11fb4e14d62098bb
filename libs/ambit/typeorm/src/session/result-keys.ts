import { at, invalidQuery, show } from '@ambit/core/internal';
import type { Reply, Step } from '../connection/step.js';
import { quote } from '../mapping/table.js';
import type { StoredTable } from '../schema/stored-table.js';

const REFCURSOR = 1790;

/**
 * The key that each row of the application's SQL has for a table, read as text, past any type parser.
 * @param send Absent where the transaction, and with it any cursor, has ended.
 */
export async function resultKeys(
  reply: Reply,
  table: StoredTable,
  send: ((steps: Step[]) => Promise<void>) | undefined,
): Promise<string[][]> {
  const [cursor, ...others] = reply.columns.filter(({ dataTypeID }) => dataTypeID === REFCURSOR);
  if (!cursor || others.length > 0) return keysIn(reply, table);
  if (!send)
    throw invalidQuery('A read scope cannot follow a `refcursor`. Call this inside `ambit.run`.');
  const position = reply.columns.indexOf(cursor);
  const fetched: Reply[] = [];
  await send(
    reply.rows
      .flatMap((row) => row[position] ?? [])
      .flatMap((name): Step[] => [
        { text: `FETCH ALL FROM ${quote(name)}`, describe: true, take: (all) => fetched.push(all) },
        { text: `CLOSE ${quote(name)}` },
      ]),
  );
  return fetched.flatMap((each) => keysIn(each, table));
}

function keysIn({ rows, columns }: Reply, table: StoredTable): string[][] {
  const { model } = table;
  const positions = model.key.map((field) => positionOf(field, columns, table));
  // An outer join, or a function that found nothing, gives a row of nulls.
  return rows
    .filter((row) => positions.every((position) => row[position] != null))
    .map((row) =>
      model.key.map((index, n) => {
        const { name, canonical } = at(model.fields, index);
        const text = row[at(positions, n)] as string;
        const key = canonical(text);
        if (key !== undefined) return key;
        throw invalidQuery(`The SQL gave ${show(text)}, which ${model.name}.${name} cannot hold.`);
      }),
    );
}

function positionOf(field: number, columns: Reply['columns'], table: StoredTable): number {
  const { model, catalog } = table;
  const { name } = at(table.columns, field);
  const named = (wanted: string): Reply['columns'] =>
    columns.filter((column) => column.name === wanted);
  let found = named(name).length > 0 ? named(name) : named(at(model.fields, field).name);
  const isRepeated = found.length > 1;
  if (isRepeated) found = found.filter(({ tableID }) => catalog.members.includes(String(tableID)));
  if (found.length === 1) return columns.indexOf(at(found, 0));
  const given = columns.map((column) => quote(column.name)).join(', ') || 'none';
  throw invalidQuery(
    `\`fromSql\` needs ${isRepeated ? 'just one' : 'a'} column ${quote(name)} for the key of ${model.name}, ` +
      `and the SQL gave ${given}. Select the key once, under that name.`,
  );
}
