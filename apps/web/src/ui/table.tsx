import type { ReactNode } from 'react';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ReactNode;
  /** `number` and `actions` sit on the right, and `actions` hides its title. */
  readonly kind?: 'number' | 'actions' | 'short';
  /** Leaves the column out on a phone. */
  readonly wideOnly?: boolean;
}

interface Props<Row> {
  readonly label: string;
  readonly columns: readonly (Column<Row> | false)[];
  readonly rows: readonly Row[];
  readonly keyOf: (row: Row, index: number) => string | number;
}

export function Table<Row>({ label, columns, rows, keyOf }: Props<Row>): ReactNode {
  const shown = columns.filter((column) => column !== false);
  const classOf = ({ kind, wideOnly }: Column<Row>): string =>
    [kind, wideOnly && 'wide-only'].filter(Boolean).join(' ');
  return (
    <div className="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map((column) => (
              <th key={column.title} scope="col" className={classOf(column)}>
                <span className={column.kind === 'actions' ? 'unseen' : ''}>{column.title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf(row, index)}>
              {shown.map((column) => (
                <td key={column.title} className={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
