import type { ReactNode } from 'react';
import type { Edit } from '../api/shapes.js';
import type { Params } from '../api/urls.js';
import { usePages } from '../api/use-data.js';
import { formatTime } from '../format/dates.js';
import { Card } from '../ui/page.js';
import { Paged } from '../ui/states.js';

/** An edit in words. */
export interface Story {
  readonly edit: Edit;
  readonly title: string;
  readonly sentences: readonly string[];
}

interface Props {
  /** Gives pages of edits, newest first. */
  readonly route: string;
  readonly params?: Params;
  /** Such as a filter. */
  readonly aside?: ReactNode;
  readonly empty?: string;
  readonly describe: (edits: readonly Edit[]) => Story[];
}

export function HistoryCard({ route, params, aside, empty, describe }: Props): ReactNode {
  const edits = usePages<Edit>(route, params);
  return (
    <Card title="History" aside={aside ?? <small>Written in the same commit as each change</small>}>
      <Paged
        query={edits}
        empty={<p className="muted">{empty || 'No changes have been recorded at this desk.'}</p>}
      >
        {(items) => (
          <ol className="history">
            {describe(items).map(({ edit, title, sentences }, index) => (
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
