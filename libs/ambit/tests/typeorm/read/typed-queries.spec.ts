import { fileURLToPath } from 'node:url';
import { typeErrors } from '@tools/build/typescript';

it('makes a misspelt field a compile error, and infers the rows of a projection', () => {
  expect(typeErrors([fileURLToPath(new URL('typed-queries.ts', import.meta.url))])).toBe('');
}, 120_000);
