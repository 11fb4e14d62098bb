import { readFileSync } from 'node:fs';

describe('the lock file', () => {
  it('names no registry, so that it installs from whichever one a machine uses', () => {
    const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
    const fetched = Object.values(packages).filter(({ resolved, link }) => resolved && !link);
    expect(fetched).toEqual([]);
  });
});
