import { sql, type Expression } from 'ambit-uow/typeorm';

/** A column or a text without case and accents, which sorts alike in every locale. */
export function folded(text: Expression<string | null> | string): Expression<string> {
  return sql.text`sales.fold(${text}) collate "C"`;
}

/** As `folded`, with one space for several, as a page shows them. */
export function searched(text: Expression<string | null> | string): Expression<string> {
  return sql.text`regexp_replace(${folded(text)}, '  +', ' ', 'g')`;
}

/** Whether any of the columns has the text in it, whatever the case, accents and runs of spaces. */
export function mentions(
  text: string,
  ...columns: Expression<string | null>[]
): Expression<boolean> {
  return columns
    .map((column) => sql.boolean`strpos(${searched(column)}, ${searched(text)}) > 0`)
    .reduce((either, or) => sql.boolean`${either} or ${or}`);
}
