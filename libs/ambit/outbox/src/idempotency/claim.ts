import { invalidOption, type SqlStatement } from '@ambit/core/internal';
import { AmbitError, type RequestScope } from 'ambit-uow';
import { decode } from '../values/decode.js';
import { encode, type Json } from '../values/encode.js';
import { digest, isKey, KEY_RULE, storedText } from '../values/text.js';

export const KEYS = 'ambit.idempotency_keys';

/** The row of a key. It has no `result` while a unit that is still running holds it. */
export interface KeyRow {
  readonly fingerprint: string;
  readonly result: string | null;
}

/** One caller's use of one key, and the statements about its row. */
export class Claim {
  private readonly id: string;
  private readonly fingerprint: string;

  constructor(
    caller: Pick<RequestScope, 'tenant' | 'user'> | undefined,
    key: string,
    payload: unknown,
    private readonly ttl: number,
  ) {
    if (!isKey(key)) {
      const { message } = invalidOption('idempotency key', key, KEY_RULE);
      throw new AmbitError('INVALID_MESSAGE', message);
    }
    this.id = digest(caller?.tenant, caller?.user?.id, key);
    this.fingerprint = digest(canonical(encode(payload, 'The payload', 'flatten')));
  }

  get lookUp(): SqlStatement {
    const text = `select fingerprint, result from ${KEYS} where id = $1 and expires_at > statement_timestamp()`;
    return { text, values: [this.id] };
  }

  get dropExpired(): SqlStatement {
    return {
      text: `delete from ${KEYS} where id = $1 and expires_at <= statement_timestamp()`,
      values: [this.id],
    };
  }

  /** Fails for a duplicate, after waiting for the unit that has the key. */
  insert(result: unknown): SqlStatement {
    return this.inserting(written(result), '');
  }

  /** Gives no row for a duplicate, after the same wait. */
  get reserve(): SqlStatement {
    return this.inserting(null, 'on conflict (id) do nothing returning id');
  }

  complete(result: unknown): SqlStatement {
    const text = `update ${KEYS} set result = $2 where id = $1`;
    return { text, values: [this.id, written(result)] };
  }

  /** The stored result for a duplicate, or `KEY_REUSED` if its payload differs. */
  answer({ fingerprint, result }: KeyRow): unknown {
    if (fingerprint !== this.fingerprint) {
      const message = 'This idempotency key was used for another request. Give each its own key.';
      throw new AmbitError('KEY_REUSED', message);
    }
    if (result !== null) return decode(JSON.parse(result) as Json);
    throw new AmbitError(
      'SCOPE_BUSY',
      'This unit is still running the command with this idempotency key. Await it first.',
    );
  }

  private inserting(result: string | null, rest: string): SqlStatement {
    return {
      text: `insert into ${KEYS} (id, fingerprint, result, expires_at)
        values ($1, $2, $3, clock_timestamp() + $4::float8 * interval '1 ms') ${rest}`,
      values: [this.id, this.fingerprint, result, this.ttl],
    };
  }
}

function written(result: unknown): string {
  const what = 'The result of a command with an idempotency key';
  return storedText(what, encode(result, what, 'flatten'));
}

/** The order of an object's properties, and those that are `undefined`, do not change the fingerprint. */
function canonical(json: Json): Json {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(canonical);
  const entries = Object.entries(json)
    .filter(([, value]) => (value as { $?: unknown } | null)?.$ !== 'undefined')
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, value]) => [key, canonical(value)]));
}
