/** The source of ids for new orders and customers. It is synchronous, so it costs no round trip. */
export abstract class Ids {
  abstract next(): string;
}
