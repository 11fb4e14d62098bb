/** The desk's terms of sale. */
export abstract class OrderTerms {
  /** How long an order holds its stock without being confirmed. */
  abstract readonly holdSeconds: number;
}
