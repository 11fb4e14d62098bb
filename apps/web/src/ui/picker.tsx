import { keepPreviousData } from '@tanstack/react-query';
import { useCombobox } from 'downshift';
import {
  useEffect,
  useEffectEvent,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
} from 'react';
import type { Page } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { MAX_SEARCH } from './search.js';
import { useSettled } from './use-settled.js';

interface Props<Item> {
  readonly label: string;
  readonly placeholder: string;
  readonly route: string;
  readonly describe: (item: Item) => ReactNode;
  /** `typedNext` is what the user typed after an Enter that came ahead of the results. */
  readonly onPick: (item: Item, typedNext: string) => void;
}

/** Searches a list of the API as the user types, and hands over the item that they pick. */
export function Picker<Item extends { id: string; name: string }>(props: Props<Item>): ReactNode {
  const [text, setText] = useState('');
  // Whether Enter came ahead of the results for the text.
  const [entered, setEntered] = useState(false);
  const keysAhead = useRef('');
  const settled = useSettled(text.trim());
  const q = entered ? text.trim() : settled;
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
  });
  // Downshift's own selection also follows Tab, and comes too late for a quick typist's next key.
  const pick = (item: Item, typedNext = ''): void => {
    setText('');
    box.closeMenu();
    props.onPick(item, typedNext);
  };
  const pickOnEnter = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') setEntered(false);
    // These keys are meant for what follows the pick. In the search, they would turn 7 into 75.
    if (entered && /^(.|Enter)$/u.test(event.key) && !event.ctrlKey && !event.metaKey) {
      keysAhead.current += event.key === 'Enter' ? '\n' : event.key;
      Object.assign(event.nativeEvent, { preventDownshiftDefault: true });
      return event.preventDefault();
    }
    if (event.key !== 'Enter' || !box.isOpen || event.nativeEvent.isComposing) return;
    event.preventDefault();
    Object.assign(event.nativeEvent, { preventDownshiftDefault: true });
    const item = items[box.highlightedIndex] ?? items[0];
    keysAhead.current = '';
    if (behind) setEntered(true);
    else if (item) pick(item);
  };
  const pickFirst = useEffectEvent(() => {
    setEntered(false);
    if (items[0]) pick(items[0], keysAhead.current.split('\n')[0]);
  });
  useEffect(() => {
    if (entered && !behind) pickFirst();
  }, [entered, behind]);

  return (
    <div className="field picker">
      <label {...box.getLabelProps()}>{props.label}</label>
      <input
        {...box.getInputProps({
          placeholder: props.placeholder,
          maxLength: MAX_SEARCH,
          onChange: (event) => {
            setText(event.currentTarget.value);
            setEntered(false);
          },
          onKeyDown: pickOnEnter,
        })}
      />
      <div className="options" hidden={!box.isOpen}>
        <ul {...box.getMenuProps()} aria-busy={behind}>
          {box.isOpen &&
            items.map((item, index) => (
              <li
                key={item.id}
                data-active={index === box.highlightedIndex}
                {...box.getItemProps({ item, index, onClick: () => pick(item) })}
              >
                <span>{item.name}</span>
                <small>{props.describe(item)}</small>
              </li>
            ))}
        </ul>
        <p role="status">
          {items.length === 0 &&
            (search.error?.message ?? (behind ? 'Searching…' : 'Nothing matches.'))}
          {search.data?.next && 'There are more. Type to narrow them down.'}
        </p>
      </div>
    </div>
  );
}
