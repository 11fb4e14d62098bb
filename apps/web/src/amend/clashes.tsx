import type { ReactNode } from 'react';
import type { DraftLine } from '../lines/draft-line.js';
import { figuresOf } from './differences.js';
import { lineIn, sameLine, type Clash } from './merge.js';

interface Props {
  readonly clashes: readonly Clash[];
  readonly lines: readonly DraftLine[];
  readonly onChoose: (key: string, line: DraftLine | undefined) => void;
}

/** Lets the user choose a side for each line that both changed. */
export function Clashes({ clashes, lines, onChoose }: Props): ReactNode {
  return clashes.map(({ key, name, mine, theirs }) => {
    const side = (owner: string, line: DraftLine | undefined): ReactNode => (
      <button
        type="button"
        className="button small"
        aria-pressed={sameLine(line, lineIn(lines, key))}
        onClick={() => onChoose(key, line)}
      >
        {owner}: {line ? figuresOf(line) : 'removed'}
      </button>
    );
    return (
      <div key={key} className="clash" role="group" aria-label={name}>
        <span>You both changed {name}.</span>
        {side('Yours', mine)}
        {side('Theirs', theirs)}
      </div>
    );
  });
}
