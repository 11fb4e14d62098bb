import type { ComponentProps, ReactNode } from 'react';
import { Link } from 'react-router';
import { formatDay } from '../format/dates.js';
import { counted, formatCount } from '../format/numbers.js';
import { capitalised, joined } from '../format/words.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Note } from '../ui/note.js';
import { Card } from '../ui/page.js';
import { Table, type Column } from '../ui/table.js';
import { OPTION_LABELS } from './reading-options.js';
import type { Fault, Kind, Report } from './upload.js';

export const RESUME =
  'No order was half imported. Import the same files again to finish, with no duplicates.';

const OUTCOMES: Record<
  Report['outcome'],
  [ComponentProps<typeof Note>['tone'], string, ReactNode]
> = {
  imported: ['good', 'Every row is in the desk', <Link to="/">Go to the dashboard</Link>],
  checked: ['good', 'The files are ready to import', 'Nothing has been written yet.'],
  refused: ['danger', 'Nothing was imported', 'Correct the faults below, then try again.'],
  incomplete: [
    'warning',
    'Some records were left out',
    'The desk has them with other values, which it kept.',
  ],
  stopped: ['warning', 'The import stopped', RESUME],
};

const KINDS: Kind[] = ['customers', 'products', 'orders'];

export function ImportReport({ report }: { report: Report }): ReactNode {
  const { outcome, found, dates, written, faults, faultCount, notes, failure } = report;
  const [tone, title, advice] = OUTCOMES[outcome];
  const leftOut = (kind: Kind): number =>
    found[kind] - written[kind].added - written[kind].unchanged;
  const ordersHeld = outcome === 'incomplete' && leftOut('orders') > written.orders.refused;
  const count = (heading: string, read: (kind: Kind) => number): Column<Kind> => ({
    title: heading,
    kind: 'number',
    cell: (kind) => formatCount(read(kind)),
  });
  const columns = [
    { title: 'Records', cell: capitalised },
    count('Found', (kind) => found[kind]),
    outcome !== 'checked' && count('Added', (kind) => written[kind].added),
    outcome !== 'checked' && count('Already in', (kind) => written[kind].unchanged),
    outcome === 'incomplete' && count('Left out', leftOut),
  ];
  return (
    <>
      <Note tone={tone} title={title}>
        {failure && <p>{failure}</p>}
        <p>{advice}</p>
        {ordersHeld && <p>No order was imported. Settle the faults below, then import again.</p>}
      </Note>
      {faultCount > 0 && (
        <Card
          title={counted(faultCount, 'fault')}
          aside={faults.length < faultCount && <small>{faults.length} shown</small>}
        >
          <ul className="faults">
            {faults.map((fault, index) => (
              <FaultItem key={index} fault={fault} />
            ))}
          </ul>
        </Card>
      )}
      {outcome !== 'refused' && (
        <Card title="In the files">
          <Table label="Records" columns={columns} rows={KINDS} keyOf={(kind) => kind} />
          <Facts
            look="totals"
            values={{
              ...(dates && {
                'First order': formatDay(dates.first),
                'Last order': formatDay(dates.last),
              }),
              'Order lines': formatCount(found.lines),
              Revenue: <Amount value={found.revenue} />,
            }}
          />
        </Card>
      )}
      {notes.length > 0 && (
        <Note tone="info">
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Note>
      )}
    </>
  );
}

function FaultItem({
  fault: { file, line, column, message, option },
}: {
  fault: Fault;
}): ReactNode {
  return (
    <li>
      <strong>
        {joined(file, line ? `line ${line}` : null, column ? `column ${column}` : null)}
      </strong>
      {message}
      {option && <small>See “{OPTION_LABELS[option]}”, under “How to read the files”.</small>}
    </li>
  );
}
