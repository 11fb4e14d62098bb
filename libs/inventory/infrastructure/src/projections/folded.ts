import { sql, type Expression } from 'ambit-uow/typeorm';

/** A column or a text without case and accents, which sorts alike in every locale. */
export function folded(text: Expression<string | null> | string): Expression<string> {
  return sql.text`inventory.fold(${text}) collate "C"`;
}

/** As `folded`, with one space for several, as a page shows them. */
export function searched(text: Expression<string | null> | string): Expression<string> {
  return sql.text`regexp_replace(${folded(text)}, '  +', ' ', 'g')`;
}
