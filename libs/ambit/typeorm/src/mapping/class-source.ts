/** What a class's own declaration gives each instance, as far as its source shows. */
export interface Initialisers {
  /** Each field's initial value, with no spaces: `[]`, `newMap()`. */
  readonly fields: ReadonlyMap<string, string>;
  /** Whether it keeps state in a `WeakMap` or a `WeakSet`, as compiled `#private` members do. */
  readonly hasHiddenState: boolean;
  /** Whether it has no constructor, or one with no parameters that only initialises. */
  readonly isPlain: boolean;
}

const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|[\p{L}\p{N}_$#]+|=>|[=!]=+|\S/gu;
const ASSIGNMENT = /^this\.([\p{L}\p{N}_$]+)=(.*)/su;
const DEFINITION =
  /^[\w$]*(?:publicField|defineProperty|define_property)\w*\(this,["'](.+?)["'],(.*)\)$/s;
const HIDDEN = /^(?:[\w$]+\.(?:set|add)|[\w$]*private\w*(?:add|init)\w*)\(this[,)]/i;

export function initialisersOf(type: unknown): Initialisers {
  const tokens = (String(type).match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  const fields = new Map<string, string>();
  const settable = new Set<string>();
  let [hasHiddenState, isPlain] = [false, tokens[0] === 'class'];
  for (const member of isPlain ? statementsOf(bodyOf(tokens)) : []) {
    const [name = '', next] = member;
    if (next === '=') fields.set(name, member.slice(2).join(''));
    else if (name === 'set')
      member.forEach((token, n) => member[n + 1] === '=' && settable.add(token));
    if (name !== 'constructor') continue;
    isPlain = member[2] === ')';
    for (const statement of statementsOf(bodyOf(member), ',').map((each) => each.join(''))) {
      const [, field, value = ''] = ASSIGNMENT.exec(statement) ?? DEFINITION.exec(statement) ?? [];
      if (field) fields.set(field, value);
      else if (HIDDEN.test(statement)) hasHiddenState = true;
      else if (!/^super\((\.\.\.arguments)?\)$/.test(statement)) isPlain = false;
    }
  }
  // A field behind a setter gets its value when the property is loaded.
  for (const name of settable) fields.delete(name);
  return { fields, hasHiddenState, isPlain };
}

/** The tokens between the last pair of braces. */
function bodyOf(tokens: readonly string[]): string[] {
  let depth = 0;
  const start = tokens.findLastIndex((token) => {
    depth += Number(token === '}') - Number(token === '{');
    return depth === 0;
  });
  return tokens.slice(start + 1, -1);
}

/** Splits a body at its semicolons, and after each method or block. */
function statementsOf(tokens: readonly string[], separator = ';'): string[][] {
  const statements: string[][] = [];
  let [current, depth]: [string[], number] = [[], 0];
  for (const token of tokens) {
    depth += Number('{[('.includes(token)) - Number('}])'.includes(token));
    const separates = depth === 0 && (token === ';' || token === separator);
    if (!separates) current.push(token);
    if (!separates && !(depth === 0 && token === '}')) continue;
    if (current.length > 0) statements.push(current);
    current = [];
  }
  return current.length > 0 ? [...statements, current] : statements;
}
