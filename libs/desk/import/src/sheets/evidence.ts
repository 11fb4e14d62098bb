// By then the choice is plain, and the other values need no look.
const ENOUGH_RECORDS = 20;
// A choice is in doubt if so many more values depend on it than show it.
const PER_LONE_WITNESS = 4;
const PER_WITNESS = 20;

export interface Witness {
  readonly line: number;
  readonly column: string;
  readonly text: string;
}

/** Counts values, and the records that they are in, since an invoice repeats its date on each row. */
class Tally {
  values = 0;
  records = 0;
  private lastRecord: unknown;

  add(record: unknown): void {
    if (this.values++ === 0 || record !== this.lastRecord) this.records++;
    this.lastRecord = record;
  }

  include({ values, records }: Tally): void {
    this.values += values;
    this.records += records;
  }
}

/** What a file's values say about a choice of two, such as the order of day and month. */
export class Evidence<Choice> {
  /** The values that mean one thing with one choice, and another with the other. */
  readonly open = new Tally();
  private readonly sides = new Map<Choice, { readonly tally: Tally; readonly first: Witness }>();
  isPlain = false;

  /** The choice that most values show, and the first that does. */
  get leader(): { choice: Choice; first: Witness; tally: Tally } | undefined {
    const [best] = [...this.sides].sort(([, a], [, b]) => b.tally.values - a.tally.values);
    return best && { choice: best[0], ...best[1] };
  }

  /** Whether so few values show the choice that they may be typing mistakes. */
  get isThin(): boolean {
    const shown = this.leader?.tally;
    if (!shown || this.isPlain) return false;
    return (['values', 'records'] as const).some(
      (unit) =>
        this.open[unit] > (shown[unit] === 1 ? PER_LONE_WITNESS : PER_WITNESS * shown[unit]),
    );
  }

  show(choice: Choice, record: unknown, witness: Witness): void {
    const tally = this.tallyOf(choice, witness);
    tally.add(record);
    this.isPlain ||= tally.records >= ENOUGH_RECORDS;
  }

  include(other: Evidence<Choice>): void {
    this.open.include(other.open);
    this.isPlain ||= other.isPlain;
    for (const [choice, { tally, first }] of other.sides)
      this.tallyOf(choice, first).include(tally);
  }

  private tallyOf(choice: Choice, first: Witness): Tally {
    const side = this.sides.get(choice) ?? { tally: new Tally(), first };
    this.sides.set(choice, side);
    return side.tally;
  }
}

/** What the files that leave no doubt agree on, unless too much in the others would rest on it. */
export function commonChoice<Choice, E extends Evidence<Choice>>(
  files: readonly E[],
  pooled: E,
): Choice | undefined {
  const choices = new Set<Choice>();
  for (const file of files) {
    if (file.isThin) continue;
    if (file.leader) choices.add(file.leader.choice);
    pooled.include(file);
  }
  return choices.size === 1 && !pooled.isThin ? [...choices][0] : undefined;
}
