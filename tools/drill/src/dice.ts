import { createHash } from 'node:crypto';

/** Gives a whole number below `sides`. */
export type Dice = (sides: number) => number;

/** The same rolls for the same seed and purpose, however the drill's work interleaves. */
export function diceFor(seed: number, purpose: string): Dice {
  let rolls = 0;
  return (sides) =>
    createHash('sha256').update(`${seed} ${purpose} ${rolls++}`).digest().readUInt32BE() % sides;
}
