import { readFileSync } from 'node:fs';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

it('gives each error code one line in the docs, with a cause and a fix', () => {
  const [union] = /type AmbitErrorCode =[^;]+/.exec(read('../../core/src/base/ambit-error.ts'))!;
  const codes = [...union.matchAll(/'(\w+)'/g)].map(([, code]) => code);
  const lines = read('../../../../docs/errors.md').matchAll(
    /^\| `([A-Z_]+)` +\| \S[^|]+\| \S[^|]+\|$/gm,
  );
  expect(codes).toContain('CONFLICT');
  expect([...lines].map(([, code]) => code).sort()).toEqual(codes.sort());
});
