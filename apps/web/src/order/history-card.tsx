import type { ReactNode } from 'react';
import type { Edit, Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { usePages } from '../api/use-data.js';
import { formatTime } from '../format/dates.js';
import { Card } from '../ui/page.js';
import { Paged } from '../ui/states.js';
import { describeEdits } from './describe-edits.js';

export function HistoryCard({ order }: { order: Order }): ReactNode {
  const edits = usePages<Edit>(path`/orders/${order.id}/history`);
  return (
    <Card title="History" aside={<small>Written in the same commit as each change</small>}>
      <Paged
        query={edits}
        empty={<p className="muted">No changes have been recorded at this desk.</p>}
      >
        {(items) => (
          <ol className="history">
            {describeEdits(items, order.lines).map(({ edit, title, sentences }, index) => (
              <li key={items.length - index}>
                <p>
                  <strong>{title}</strong> by {edit.user ?? 'the desk'}
                  <time dateTime={edit.at}>{formatTime(edit.at)}</time>
                </p>
                <ul>
                  {sentences.map((sentence, place) => (
                    <li key={place}>{sentence}</li>
                  ))}
                </ul>
              </li>
            ))}
          </ol>
        )}
      </Paged>
    </Card>
  );
}
