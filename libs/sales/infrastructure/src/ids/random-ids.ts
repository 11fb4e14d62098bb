import { randomInt } from 'node:crypto';
import type { Ids } from '@desk/sales/domain';

// Crockford's base 32, which has no letter that reads as a digit.
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** Ids such as `7K3M-9QXD-2HBW`: 60 random bits that can be read out on the phone. */
export class RandomIds implements Ids {
  next(): string {
    const group = (): string =>
      Array.from({ length: 4 }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join('');
    return `${group()}-${group()}-${group()}`;
  }
}
