/** Answers for what a file leaves open. */
export interface ReadOptions {
  readonly dates?: 'dmy' | 'mdy';
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
}
