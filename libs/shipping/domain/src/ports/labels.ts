/** Where labels are kept for printing. */
export abstract class Labels {
  /** Gives the id of a label that will exist if the caller's unit commits. */
  abstract add(text: string): string;

  /** Takes the id from a stored shipment. */
  abstract read(id: string): Promise<string | undefined>;
}
