import { createTestDatabase } from '@tools/postgres';
import { quickstart } from './quickstart.js';

describe('the quickstart', () => {
  it('keeps the order that fits and nothing of the one that does not, on every run', async () => {
    const database = await createTestDatabase();
    if (database.url) process.env.DATABASE_URL = database.url;
    try {
      for (let run = 0; run < 2; run++) {
        const lines = [];
        await quickstart((line) => lines.push(line));
        expect(lines).toEqual(['Only 9 of jam left.', 'tea: 7', 'jam: 9']);
      }
    } finally {
      delete process.env.DATABASE_URL;
      await database.drop();
    }
  });
});
