/** What the application tells shipping. */
export abstract class ShippingSettings {
  /** The folder for labels. Every API process needs the same one. */
  abstract readonly labels: string;
  /** The address of each carrier's rates, by the carrier's name. */
  abstract readonly carriers: ReadonlyMap<string, URL>;
}
