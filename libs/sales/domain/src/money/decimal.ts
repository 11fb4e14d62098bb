/** An exact decimal number: `units` × 10^−`scale`, with no trailing zero after the point. */
export class Decimal {
  private constructor(
    readonly units: bigint,
    readonly scale: number,
  ) {}

  static of(units: bigint, scale = 0): Decimal {
    return scale > 0 && units % 10n === 0n
      ? Decimal.of(units / 10n, scale - 1)
      : new Decimal(units, scale);
  }

  /** Reads plain notation such as `-12.50`. Anything else gives `undefined`. */
  static parse(text: string): Decimal | undefined {
    const match = /^(-?\d{1,40})(?:\.(\d{1,40}))?$/.exec(text);
    if (!match) return undefined;
    const [, whole = '', fraction = ''] = match;
    return Decimal.of(BigInt(whole + fraction), fraction.length);
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(this.unitsAt(scale) + other.unitsAt(scale), scale);
  }

  minus(other: Decimal): Decimal {
    return this.plus(Decimal.of(-other.units, other.scale));
  }

  times(other: Decimal): Decimal {
    return Decimal.of(this.units * other.units, this.scale + other.scale);
  }

  /** Halves go away from zero. */
  round(decimals: number): Decimal {
    if (this.scale <= decimals) return this;
    const step = 10n ** BigInt(this.scale - decimals);
    const half = (this.units < 0n ? -step : step) / 2n;
    return Decimal.of((this.units + half) / step, decimals);
  }

  /** Whether it is from 0 to 1, with at most 4 decimals. */
  isFraction(): boolean {
    return this.scale <= 4 && this.units >= 0n && this.units <= 10n ** BigInt(this.scale);
  }

  /** Every digit, padded with zeros to at least `decimals` places. */
  format(decimals = 0): string {
    const scale = Math.max(this.scale, decimals);
    const units = this.unitsAt(scale);
    const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
    const point = digits.length - scale;
    const fraction = scale > 0 ? `.${digits.slice(point)}` : '';
    return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction}`;
  }

  private unitsAt(scale: number): bigint {
    return this.units * 10n ** BigInt(scale - this.scale);
  }
}
