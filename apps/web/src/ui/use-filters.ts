import { useState } from 'react';
import { useLocation, useNavigate, useNavigationType } from 'react-router';
import { withQuery } from '../api/urls.js';

export interface Filters<Name extends string> {
  readonly values: Readonly<Record<Name, string>>;
  readonly active: boolean;
  set(name: Name, value: string): void;
  clear(): void;
}

/** Filters that are kept in the address, so that a search can be shared, reloaded and gone back to. */
export function useFilters<const Name extends string>(names: readonly Name[]): Filters<Name> {
  type Values = Filters<Name>['values'];
  const location = useLocation();
  const navigate = useNavigate();
  const ownChange = useNavigationType() === 'REPLACE' && location.state === 'filters';
  const read = (search: string): Values =>
    Object.fromEntries(
      names.map((name) => [name, new URLSearchParams(search).get(name) ?? '']),
    ) as Values;

  // The address follows a moment later. An input that waited for it would drop keystrokes.
  const [state, setState] = useState({ key: location.key, values: read(location.search) });
  if (state.key !== location.key) {
    setState({ key: location.key, values: ownChange ? state.values : read(location.search) });
  }
  const change = (values: Values): void => {
    setState({ ...state, values });
    const options = { replace: true, preventScrollReset: true, state: 'filters' };
    void navigate(withQuery(location.pathname, values), options);
  };
  return {
    values: state.values,
    active: Object.values(state.values).some(Boolean),
    set: (name, value) => change({ ...state.values, [name]: value }),
    clear: () => change(read('')),
  };
}
