import { invalidQuery } from '@ambit/core/internal';
import type { Connection } from '../connection/connection.js';

// A little deeper, PGlite runs out of stack, and gives neither an answer nor an error.
const MAX_NESTING = 250;

/** Makes a statement that nests too deep fail in its place, so the transaction's state stays known. */
export function limitNesting(connection: Connection): Connection {
  const send = connection.send.bind(connection);
  connection.send = (steps, ...rest): ReturnType<Connection['send']> => {
    for (const step of steps) {
      if (isTooDeep(step.text))
        Object.assign(step, { text: 'select 1 / 0', values: [], explain: tooDeep });
    }
    return send(steps, ...rest);
  };
  return connection;
}

function isTooDeep(text: string): boolean {
  if (text.length < 2 * MAX_NESTING) return false;
  let depth = 0;
  for (const [token] of text.matchAll(/'[^']*'|[()]/g)) {
    if (token === ')') depth--;
    else if (token === '(' && ++depth > MAX_NESTING) return true;
  }
  return false;
}

function tooDeep(): Error {
  return invalidQuery(
    `On the embedded database, a statement can nest ${MAX_NESTING} levels of parentheses. ` +
      'Collect the tests in a list, and join them with `allOf` or `anyOf`.',
  );
}
