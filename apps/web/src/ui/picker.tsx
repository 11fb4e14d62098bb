import { keepPreviousData } from '@tanstack/react-query';
import { useCombobox } from 'downshift';
import { useState, type ReactNode } from 'react';
import type { Page } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { MAX_SEARCH } from './search.js';
import { useSettled } from './use-settled.js';

const { InputBlur, InputKeyDownEnter } = useCombobox.stateChangeTypes;

interface Props<Item> {
  readonly label: string;
  readonly placeholder: string;
  readonly route: string;
  readonly describe: (item: Item) => ReactNode;
  readonly onPick: (item: Item) => void;
}

/** Searches a list of the API as the user types, and hands over the item that they pick. */
export function Picker<Item extends { id: string; name: string }>(props: Props<Item>): ReactNode {
  const [text, setText] = useState('');
  const q = useSettled(text.trim());
  const search = useData<Page<Item>>(
    props.route,
    { q, limit: 8 },
    { placeholderData: keepPreviousData },
  );
  const items = [...(search.data?.items ?? [])];
  const behind = q !== text.trim() || search.isPlaceholderData || search.isPending;

  const box = useCombobox({
    items,
    inputValue: text,
    selectedItem: null,
    defaultHighlightedIndex: 0,
    itemToString: (item) => item?.name ?? '',
    // Neither Tab, nor Enter on the results of an earlier text, may pick something.
    stateReducer: (state, { type, changes }) => {
      if (type === InputBlur) return { ...state, isOpen: false };
      return type === InputKeyDownEnter && behind ? state : changes;
    },
    onSelectedItemChange: ({ selectedItem }) => {
      setText('');
      if (selectedItem) props.onPick(selectedItem);
    },
  });

  return (
    <div className="field picker">
      <label {...box.getLabelProps()}>{props.label}</label>
      <input
        {...box.getInputProps({
          placeholder: props.placeholder,
          maxLength: MAX_SEARCH,
          onChange: (event) => setText(event.currentTarget.value),
        })}
      />
      <div className="options" hidden={!box.isOpen}>
        <ul {...box.getMenuProps()} aria-busy={behind}>
          {box.isOpen &&
            items.map((item, index) => (
              <li
                key={item.id}
                data-active={index === box.highlightedIndex}
                {...box.getItemProps({ item, index })}
              >
                <span>{item.name}</span>
                <small>{props.describe(item)}</small>
              </li>
            ))}
        </ul>
        <p role="status">
          {items.length === 0 &&
            (search.error?.message ?? (behind ? 'Searching…' : 'Nothing matches.'))}
        </p>
      </div>
    </div>
  );
}
