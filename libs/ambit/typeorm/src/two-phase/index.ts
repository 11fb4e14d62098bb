export { twoPhaseMigrations } from './migrations.js';
export { twoPhaseCommit } from './two-phase-commit.js';
export type { TwoPhaseCommit, TwoPhaseOptions } from './two-phase-commit.js';
