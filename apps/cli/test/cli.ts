import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTestDatabase } from '@tools/postgres';
import { runCli } from '../src/run-cli.js';

export const HEADER =
  'InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country';

/** A desk of its own, on the run's server if it has one, and the CLI on it. */
export async function createCli({ embedded = false } = {}) {
  const data = mkdtempSync(join(tmpdir(), 'desk-cli-'));
  const database = embedded ? undefined : await createTestDatabase();
  const env = { DATABASE_URL: database?.url, DESK_DATA: data, NODE_ENV: 'test' };

  async function run(...args: string[]) {
    const [out, error]: string[][] = [[], []];
    const terminal = {
      out: (text: string) => void out.push(text),
      error: (text: string) => void error.push(text),
    };
    const code = await runCli(args, { env, terminal });
    return { code, out: out.join('\n'), error: error.join('\n') };
  }

  return {
    env,
    run,
    sales: async () => JSON.parse((await run('report', 'sales', '--json')).out),
    /** Writes a file of invoice lines, and gives its path. */
    file(name: string, rows: string[]) {
      writeFileSync(join(data, name), [HEADER, ...rows].join('\n'));
      return join(data, name);
    },
    async [Symbol.asyncDispose]() {
      await database?.drop();
      rmSync(data, { recursive: true });
    },
  };
}
