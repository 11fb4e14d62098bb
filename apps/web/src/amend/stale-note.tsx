import type { ReactNode } from 'react';
import type { Edit, Order, Page } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import type { Editor } from '../api/use-edit.js';
import { formatTime } from '../format/dates.js';
import { TheirChanges } from '../ui/their-changes.js';

/** Says what somebody else did to an order since the user saw it, if that stopped a save. */
export function StaleNote(props: { editor: Editor<Order>; children: ReactNode }): ReactNode {
  const { base, theirChanges } = props.editor;
  const history = useData<Page<Edit>>(
    path`/orders/${base.id}/history`,
    { limit: 1 },
    { enabled: Boolean(theirChanges) },
  );
  if (!theirChanges) return null;
  const last = history.isFetching ? undefined : history.data?.items[0];
  return (
    <TheirChanges noun="order" changes={theirChanges}>
      {last && (
        <small>
          Last changed by {last.user ?? 'the desk'}, {formatTime(last.at)}.
        </small>
      )}
      {props.children}
    </TheirChanges>
  );
}
