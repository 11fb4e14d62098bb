import type { UseQueryResult } from '@tanstack/react-query';
import { Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { isRefusal } from '../api/problem.js';
import type { Pages } from '../api/use-data.js';
import { ErrorNote } from './note.js';

export function Loading({ rows = 4 }: { rows?: number }): ReactNode {
  return (
    <div className="skeleton" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, row) => (
        <span key={row} />
      ))}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <Inbox />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

interface FailedProps {
  readonly error: Error;
  readonly retry: () => unknown;
  /** Whether an earlier answer is still on the screen. */
  readonly outdated?: boolean;
}

export function Failed({ error, retry, outdated }: FailedProps): ReactNode {
  return (
    <ErrorNote
      error={error}
      title={outdated ? 'This may be out of date' : 'This could not be loaded'}
    >
      {!isRefusal(error) && (
        <button type="button" className="button small" onClick={() => void retry()}>
          Try again
        </button>
      )}
    </ErrorNote>
  );
}

interface LoadedProps<Data> {
  readonly query: Pick<UseQueryResult<Data>, 'data' | 'error'> & { refetch(): unknown };
  readonly children: (data: Data) => ReactNode;
}

/** Shows data once it is there. It stays through a failed refresh, and so does what was typed. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error, refetch } = query;
  return (
    <>
      {data !== undefined ? children(data) : !error && <Loading />}
      {error && <Failed error={error} retry={refetch} outdated={data !== undefined} />}
    </>
  );
}

interface PagedProps<Item> {
  readonly query: Pages<Item>;
  readonly empty: ReactNode;
  readonly children: (items: readonly Item[]) => ReactNode;
}

export function Paged<Item>({ query, empty, children }: PagedProps<Item>): ReactNode {
  const more = (): unknown => query.fetchNextPage({ cancelRefetch: false });
  return (
    <Loaded query={query}>
      {(items) => (
        <div className="paged" aria-busy={query.isPlaceholderData}>
          {items.length === 0 ? empty : children(items)}

          {query.hasNextPage && (
            <button type="button" className="more" onClick={more}>
              {query.isFetchingNextPage ? 'Loading…' : 'Show more'}
            </button>
          )}
        </div>
      )}
    </Loaded>
  );
}
