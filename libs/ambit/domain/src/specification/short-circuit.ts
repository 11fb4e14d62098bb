const TOKEN =
  /\/\*[^]*?\*\/|\/\/.*|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[^]|[^`\\])*`|[\p{ID_Continue}$]+|\|\||\?\?|&&|=>|\S/gu;
const NAME = /^[\p{ID_Start}$_]/u;
const CLOSING: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const MAX_REMEMBERED = 1_000;

const known = new Map<string, readonly (readonly string[])[]>();

/**
 * The property in a test that stands before `||` or `??`. JavaScript never evaluates the other
 * side, so only the source shows that there is one.
 * @param tested The properties that the function did test, which rules out a shadowed parameter.
 */
export function testBeforeOr(source: string, tested: ReadonlySet<string>): string | undefined {
  if (!source.includes('||') && !source.includes('??')) return undefined;
  let chains = known.get(source);
  if (!chains) {
    if (known.size === MAX_REMEMBERED) known.clear();
    known.set(source, (chains = callsBeforeOr(source)));
  }
  return chains.flat().find((name) => tested.has(name));
}

/** The first two names of each `parameter.a.b(…) ||`. A destructured parameter is itself a property. */
function callsBeforeOr(source: string): string[][] {
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !/^\/[*/]/.test(token));
  const parameters = firstParameter(tokens);
  return tokens.flatMap((token, first) => {
    if (!parameters.includes(token) || tokens[first - 1] === '.') return [];
    let [start, end] = [first, endOfChain(tokens, first + 1)];
    if (tokens[end - 1] !== ')') return [];
    while (tokens[start - 1] === '(' && tokens[end] === ')' && !isCallee(tokens[start - 2]))
      [start, end] = [start - 1, endOfChain(tokens, end + 1)];
    // `flag && a.eq(1) || b.eq(2)` chooses between two tests, as its author meant.
    const isLost = ['||', '??'].includes(tokens[end] ?? '') && tokens[start - 1] !== '&&';
    return isLost ? [[token, tokens[first + 2] ?? '']] : [];
  });
}

function firstParameter(tokens: readonly string[]): string[] {
  if (tokens[1] === '=>') return tokens.slice(0, 1);
  const start = tokens.indexOf('(') + 1;
  const end = tokens[start] === '{' ? endOfGroup(tokens, start) : start + 1;
  return tokens.slice(start, end).filter((token) => NAME.test(token));
}

function isCallee(token = ''): boolean {
  return token === ')' || token === ']' || (NAME.test(token) && token !== 'return');
}

function endOfChain(tokens: readonly string[], start: number): number {
  let index = start;
  for (;;) {
    if (tokens[index] === '.') index += 2;
    else if (tokens[index] === '(' || tokens[index] === '[') index = endOfGroup(tokens, index);
    else return index;
  }
}

function endOfGroup(tokens: readonly string[], start: number): number {
  const open = tokens[start] as string;
  let index = start + 1;
  for (let depth = 1; depth > 0 && index < tokens.length; index++)
    depth += Number(tokens[index] === open) - Number(tokens[index] === CLOSING[open]);
  return index;
}
