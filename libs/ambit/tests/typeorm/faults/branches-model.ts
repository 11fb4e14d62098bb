import fc from 'fast-check';

/**
 * What one branch of a unit does. Amounts add up, and each branch has a tag of its own, so the
 * result must be the same in whichever order the branches' steps run.
 */
export type Act =
  | { kind: 'move'; account: number; amount: number; lock: 'update' | 'optimistic' | undefined }
  | { kind: 'visit'; account: number }
  | { kind: 'book'; amount: number }
  | { kind: 'tag'; state: string | undefined }
  | { kind: 'untag' | 'flush' | 'query' | 'look up' };

/** Branches that run at once. A savepoint cannot overlap others, so it holds a whole phase. */
export interface Phase {
  branches: Act[][];
  scope: 'plain' | 'savepoint' | 'failed savepoint';
  clears: boolean;
}

export interface Command {
  phases: Phase[];
  attaches: boolean;
  meetsRival: boolean;
  isRepeated: boolean;
}

export interface State {
  accounts: Record<number, { balance: number; visits: number; total: number; entries: number }>;
  tags: Record<number, string>;
  ledger: number;
  moves: number[];
}

export const ACCOUNTS = [1, 2];

const account = fc.constantFrom(...ACCOUNTS);
const amount = fc.integer({ min: 1, max: 9 });
const of = (weight: number, kind: Act['kind'], fields: object = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) as fc.Arbitrary<Act>,
});
const act = fc.oneof(
  of(6, 'move', {
    account,
    amount,
    lock: fc.constantFrom(undefined, undefined, 'update', 'optimistic'),
  }),
  of(3, 'visit', { account }),
  of(1, 'book', { amount }),
  of(4, 'tag', { state: fc.constantFrom(undefined, 'red', 'blue') }),
  of(3, 'untag'),
  of(3, 'flush'),
  of(1, 'query'),
  of(1, 'look up'),
);
const phase = fc.record({
  branches: fc.array(fc.array(act, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 3 }),
  scope: fc.constantFrom('plain', 'plain', 'savepoint', 'failed savepoint'),
  clears: fc.constantFrom(false, false, true),
});

export const commands = fc.record({
  phases: fc.array(phase, { minLength: 1, maxLength: 3 }),
  attaches: fc.boolean(),
  meetsRival: fc.boolean(),
  isRepeated: fc.boolean(),
}) as fc.Arbitrary<Command>;

/** The state after these phases. */
export function predict(phases: readonly Phase[]): State {
  const opening = () => ({ balance: 0, visits: 0, total: 0, entries: 0 });
  const accounts = Object.fromEntries(ACCOUNTS.map((id) => [id, opening()]));
  const state: State = { accounts, tags: {}, ledger: 0, moves: [] };
  for (const { branches, scope } of phases) {
    if (scope === 'failed savepoint') continue;
    branches.forEach((acts, branch) => acts.forEach((each) => step(state, each, branch)));
  }
  state.moves.sort();
  return state;
}

function step(state: State, act: Act, branch: number): void {
  if (act.kind === 'visit') state.accounts[act.account].visits++;
  if (act.kind === 'book') state.ledger += act.amount;
  if (act.kind === 'tag') state.tags[branch] = act.state ?? state.tags[branch] ?? 'new';
  if (act.kind === 'untag') delete state.tags[branch];
  if (act.kind !== 'move') return;
  const account = state.accounts[act.account];
  account.balance += act.amount;
  account.total += act.amount;
  account.entries++;
  state.moves.push(act.amount);
}
