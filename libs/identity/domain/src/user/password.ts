import { IdentityError } from '../identity-error.js';

const PASSWORD_LENGTH = { min: 12, max: 200 } as const;

export function checkPassword(password: string): void {
  const { min, max } = PASSWORD_LENGTH;
  const { length } = [...password];
  if (length >= min && length <= max) return;
  throw new IdentityError('WEAK_PASSWORD', `A password needs ${min} to ${max} characters.`);
}
