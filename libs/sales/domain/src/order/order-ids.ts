/** The source of ids for new orders. It is synchronous, so an id costs no round trip. */
export abstract class OrderIds {
  abstract next(): string;
}
