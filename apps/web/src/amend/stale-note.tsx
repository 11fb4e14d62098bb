import type { ReactNode } from 'react';
import type { Edit, Order, Page } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { formatTime } from '../format/dates.js';
import { Note } from '../ui/note.js';
import { differences } from './differences.js';

interface Props {
  readonly seen: Order;
  readonly current: Order;
  readonly children: ReactNode;
}

/** Says what somebody else did to an order since the user saw it. */
export function StaleNote({ seen, current, children }: Props): ReactNode {
  const history = useData<Page<Edit>>(path`/orders/${current.id}/history`, { limit: 1 });
  const last = history.isFetching ? undefined : history.data?.items[0];
  return (
    <Note tone="warning" title="This order changed while you were working on it">
      <ul>
        {differences(seen, current).map((sentence, index) => (
          <li key={index}>{sentence}</li>
        ))}
      </ul>
      {last && (
        <small>
          Last changed by {last.user ?? 'the desk'}, {formatTime(last.at)}.
        </small>
      )}
      {children}
    </Note>
  );
}
