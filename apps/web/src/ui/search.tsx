import type { ReactNode } from 'react';
import { Field } from './fields.js';
import { Empty } from './states.js';
import type { Filters } from './use-filters.js';

export const MAX_SEARCH = 100;

export function SearchField(props: { filters: Filters<'q'>; placeholder: string }): ReactNode {
  return (
    <Field
      label="Search"
      type="search"
      maxLength={MAX_SEARCH}
      placeholder={props.placeholder}
      value={props.filters.values.q}
      onChange={(event) => props.filters.set('q', event.target.value)}
    />
  );
}

export function NoMatch({ what, filters }: { what: string; filters: Filters<'q'> }): ReactNode {
  return (
    <Empty title={`No ${what} match`}>
      <button type="button" className="button small" onClick={filters.clear}>
        Clear the search
      </button>
    </Empty>
  );
}
