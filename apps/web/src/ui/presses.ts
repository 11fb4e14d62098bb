import { useEffect, useState, type ComponentProps, type SyntheticEvent } from 'react';

const REST_MS = 500;
const CONTROLS = 'button, a, [role=option]';

/** Drops the second click of a double click, and a held Enter: each would hit what came next. */
export function ignoreRepeatedPresses(): void {
  const dropClick = (event: MouseEvent): void => {
    if (event.detail > 1 && (event.target as Element).closest(CONTROLS)) drop(event);
  };
  const dropKey = (event: KeyboardEvent): void => {
    const typing = event.target instanceof HTMLTextAreaElement;
    if (event.repeat && event.key === 'Enter' && !typing) drop(event);
  };
  addEventListener('click', dropClick, { capture: true });
  addEventListener('keydown', dropKey, { capture: true });
}

interface Presses {
  /** Whether a press would be taken as new, and not as an echo of the last. */
  readonly ready: boolean;
  pressed(): void;
  readonly handlers: ComponentProps<'form'>;
}

/**
 * After a press, a form rests until its answer has been shown for a moment, or the user types.
 * While it waits for the answer it takes no edits, which would be missing from what was sent.
 */
export function usePresses(pending: boolean, openedByPress: boolean): Presses {
  const [resting, setResting] = useState(openedByPress);
  useEffect(() => {
    if (!resting || pending) return undefined;
    const timer = setTimeout(() => setResting(false), REST_MS);
    return () => clearTimeout(timer);
  }, [resting, pending]);

  const frozen: Presses['handlers'] = {
    onClickCapture: drop,
    onMouseDownCapture: drop,
    onPasteCapture: drop,
    onCutCapture: drop,
    onKeyDownCapture: (event) => {
      if (!/^(Tab|F\d+)$/.test(event.key) && !event.ctrlKey && !event.metaKey) drop(event);
    },
  };
  const live: Presses['handlers'] = {
    onChange: () => setResting(false),
    onKeyDown: ({ key, nativeEvent }) => {
      if (key === 'Tab') setResting(false);
      // A control has used this Enter, as the picker does.
      if (key === 'Enter' && nativeEvent.defaultPrevented) setResting(true);
    },
  };
  return {
    ready: !resting && !pending,
    pressed: () => setResting(true),
    handlers: pending ? frozen : live,
  };
}

function drop(event: Event | SyntheticEvent): void {
  event.preventDefault();
  event.stopPropagation();
}
