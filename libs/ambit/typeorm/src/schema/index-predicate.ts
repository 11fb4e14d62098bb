import {
  at,
  valueOrderOf,
  type EntityModel,
  type FieldTest,
  type Predicate,
} from '@ambit/core/internal';

/** The rows for which a condition is true, and those for which it is false. A null is in neither. */
interface Truth {
  readonly yes: Predicate;
  readonly no: Predicate;
}

const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|::|[<>=]+|\d+(?:\.\d+)?|[\p{L}\p{N}_$]+|\S/gu;
const KEYWORD = /^[A-Z]+$/;

class Unreadable extends Error {}

/**
 * The `where` of a partial index, as `pg_get_expr` prints it, with the fields that it reads.
 * `undefined` unless it only tests mapped columns against constants.
 */
export function indexPredicate(
  sql: string,
  model: EntityModel,
  columns: readonly string[],
): { where: Predicate; fields: number[] } | undefined {
  const parser = new Parser(sql.match(TOKEN) ?? [], model, columns);
  try {
    return { where: parser.whole().yes, fields: [...parser.fields] };
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

type Operand = Truth | { readonly field: number } | { readonly values: readonly string[] };

// PostgreSQL prints parentheses around every operation, so no operator needs a precedence.
class Parser {
  readonly fields = new Set<number>();
  private position = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly model: EntityModel,
    private readonly columns: readonly string[],
  ) {}

  whole(): Truth {
    const truth = this.truthOf(this.operation());
    if (this.position < this.tokens.length) throw new Unreadable();
    return truth;
  }

  private operation(): Operand {
    if (this.take('NOT')) return opposite(this.truthOf(this.operand()));
    const left = this.operand();
    if (this.take('AND')) return both(this.truthOf(left), this.truthOf(this.operation()));
    if (this.take('OR')) {
      const right = this.truthOf(this.operation());
      return opposite(both(opposite(this.truthOf(left)), opposite(right)));
    }
    if (this.take('IS'))
      return this.take('NOT') ? opposite(this.stateTest(left)) : this.stateTest(left);
    return /^[<>=]+$/.test(this.tokens[this.position] ?? '') ? this.comparison(left) : left;
  }

  private stateTest(operand: Operand): Truth {
    const state = this.next();
    let yes: Predicate;
    if (state === 'NULL' && 'field' in operand) yes = { kind: 'null', field: operand.field };
    else if (state === 'TRUE') yes = this.truthOf(operand).yes;
    else if (state === 'FALSE') yes = this.truthOf(operand).no;
    else throw new Unreadable();
    return { yes, no: { kind: 'not', part: yes } };
  }

  private comparison(left: Operand): Truth {
    const operator = this.next();
    const isList = this.take(operator === '<>' ? 'ALL' : 'ANY');
    const right = this.operand();
    if (!('field' in left) || !('values' in right)) throw new Unreadable();
    const [{ field }, { values }] = [left, right];
    if (!valueOrderOf(at(this.model.fields, field))) throw new Unreadable();
    if (operator === '=') return unlessNull({ kind: 'in', field, values });
    if (operator === '<>') return opposite(unlessNull({ kind: 'in', field, values }));
    if (isList || !isRange(operator)) throw new Unreadable();
    return unlessNull({ kind: 'range', field, operator, value: at(values, 0) });
  }

  private operand(): Operand {
    const operand = this.uncastOperand();
    if (!this.take('::')) return operand;
    while (/^[a-z_".[]/.test(this.tokens[this.position] ?? '')) {
      if (this.next() === '[') this.expect(']');
    }
    return operand;
  }

  private uncastOperand(): Operand {
    const token = this.next();
    if (token === '(') {
      const inner = this.operation();
      this.expect(')');
      return inner;
    }
    if (token === 'ARRAY') return this.list();
    if (token.startsWith("'")) return { values: [unquoted(token)] };
    if (/^(\d|true$|false$)/.test(token)) return { values: [token] };
    const field = this.columns.indexOf(token.startsWith('"') ? unquoted(token) : token);
    if (field < 0 || KEYWORD.test(token)) throw new Unreadable();
    this.fields.add(field);
    return { field };
  }

  private list(): Operand {
    const values: string[] = [];
    this.expect('[');
    do {
      const item = this.operand();
      if (!('values' in item)) throw new Unreadable();
      values.push(...item.values);
    } while (this.take(','));
    this.expect(']');
    return { values };
  }

  private truthOf(operand: Operand): Truth {
    if ('yes' in operand) return operand;
    if (!('field' in operand) || at(this.model.fields, operand.field).type !== 'bool')
      throw new Unreadable();
    return unlessNull({ kind: 'in', field: operand.field, values: ['t'] });
  }

  private next(): string {
    return this.tokens[this.position++] ?? '';
  }

  private take(token: string): boolean {
    const isNext = this.tokens[this.position] === token;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw new Unreadable();
  }
}

function isRange(operator: string): operator is '<' | '<=' | '>' | '>=' {
  return ['<', '<=', '>', '>='].includes(operator);
}

function unquoted(token: string): string {
  const mark = token.charAt(0);
  return token.slice(1, -1).replaceAll(mark + mark, mark);
}

function unlessNull(yes: FieldTest): Truth {
  const parts: Predicate[] = [yes, { kind: 'null', field: yes.field }];
  return { yes, no: { kind: 'not', part: { kind: 'or', parts } } };
}

function opposite({ yes, no }: Truth): Truth {
  return { yes: no, no: yes };
}

function both(a: Truth, b: Truth): Truth {
  return { yes: { kind: 'and', parts: [a.yes, b.yes] }, no: { kind: 'or', parts: [a.no, b.no] } };
}
