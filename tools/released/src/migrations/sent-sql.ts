import { createTestDatabase, startProxy } from '@tools/postgres/server';

export interface Statement {
  readonly text: string;
  readonly values: readonly (string | null)[];
}

/** The statements that `client` sends to an empty database, one connection at a time. */
export async function statementsSentBy(
  client: (url: string) => Promise<unknown>,
): Promise<Statement[]> {
  const proxy = await startProxy((await createTestDatabase()).url ?? '');
  const bursts: Buffer[] = [];
  const record = (): void =>
    void proxy.rewriteOn({ from: 'client', match: '' }, (bytes) => {
      bursts.push(bytes);
      record();
      return bytes;
    });
  record();
  try {
    await client(proxy.url);
  } finally {
    await proxy.close();
  }
  return statementsIn(Buffer.concat(bursts));
}

function statementsIn(wire: Buffer): Statement[] {
  const statements: Statement[] = [];
  const prepared = new Map<string, string>();
  for (let at = 0; at < wire.length;) {
    // A start-up message has no type, and the first byte of its length is zero.
    const type = wire[at] === 0 ? '' : wire.toString('latin1', at, ++at);
    const body = wire.subarray(at + 4, (at += wire.readInt32BE(at)));
    const [first = '', second = ''] = body.toString().split('\0', 2);
    if (type === 'Q') statements.push({ text: first, values: [] });
    if (type === 'P') prepared.set(first, second);
    if (type === 'B') statements.push({ text: prepared.get(second) ?? '', values: valuesIn(body) });
  }
  return statements;
}

/** A Bind message has two names, a list of formats, and then the values. */
function valuesIn(bind: Buffer): (string | null)[] {
  const formats = bind.indexOf(0, bind.indexOf(0) + 1) + 1;
  const count = formats + 2 + 2 * bind.readInt16BE(formats);
  let at = count + 2;
  return Array.from({ length: bind.readInt16BE(count) }, () => {
    const length = bind.readInt32BE(at);
    at += 4;
    return length < 0 ? null : bind.toString('utf8', at, (at += length));
  });
}
