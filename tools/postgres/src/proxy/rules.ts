export type Side = 'client' | 'server';

/** Picks out the next burst of bytes from one side that holds `match`, read as Latin-1. */
export interface Trigger {
  readonly from: Side;
  readonly match: string | RegExp;
}

/** What to pass on in place of a burst, and whether to end the connection after it. */
export interface Verdict {
  readonly bytes: Buffer;
  readonly cut: boolean;
}

interface Rule extends Trigger {
  decide(bytes: Buffer): Verdict;
}

/** The faults that a proxy is to cause. Each fires once. */
export class Rules {
  private readonly waiting = new Set<Rule>();

  /** Resolves when the rule has fired. */
  add(trigger: Trigger, decide: Rule['decide']): Promise<void> {
    return new Promise((fired) => {
      this.waiting.add({
        ...trigger,
        decide: (bytes) => {
          fired();
          return decide(bytes);
        },
      });
    });
  }

  awaits(side: Side): boolean {
    return [...this.waiting].some(({ from }) => from === side);
  }

  apply(side: Side, bytes: Buffer): Verdict {
    for (const rule of this.waiting) {
      if (rule.from === side && matches(bytes, rule.match)) {
        this.waiting.delete(rule);
        return rule.decide(bytes);
      }
    }
    return { bytes, cut: false };
  }

  clear(): void {
    this.waiting.clear();
  }
}

function matches(bytes: Buffer, match: string | RegExp): boolean {
  if (typeof match === 'string') return bytes.includes(match, 0, 'latin1');
  return bytes.toString('latin1').search(match) >= 0;
}
