import { at, type JsonPath, type JsonTest } from '@ambit/core/internal';
import { ARRAY_INDEX, asJson, fold, jsonTypeOf, keysOf, type Test } from '@ambit/domain/internal';
import { textArray } from '../values/to-text.js';
import { ifType, JSON_SCALARS, jsonbOf, jsonPathSql, spelledNumberSql } from './json-value.js';
import type { Place } from './place.js';
import { searchSql } from './search-sql.js';
import { allOf, anyOf, LOGIC, type Statement } from './statement.js';

/** An escape of NUL, or of half a surrogate pair, which `jsonb` refuses. */
const UNSTORABLE = /(?<!\\)(?:\\\\)*\\u(?:0000|d[89a-f])/;
const CASTS = { number: 'numeric', string: 'text', boolean: 'bool' };

/** A value inside a `jsonb`. */
interface Inside {
  readonly json: string;
  readonly keys: readonly string[];
}

/** A test of JSON, with the answer that `jsonMatcher` gives. */
export function jsonSql(place: Place, bound: JsonTest, statement: Statement): string {
  const inside = ({ field, keys }: JsonPath): Inside => ({
    json: jsonbOf(at(place.model.fields, field).type, place.column(field)),
    keys,
  });
  return testSql(bound.test, inside(bound), bound.other && inside(bound.other), statement);
}

function testSql(test: Test, own: Inside, other: Inside | undefined, statement: Statement): string {
  const texts = test.kind === 'in' && !test.numeric ? test.values.flatMap(operandJson) : undefined;
  // The server refuses a parameter that the text does not use, so this comes before the path's.
  if (texts?.length === 0) return 'false';
  const [item] = test.kind === 'includes' ? operandJson(test.value) : [];
  if (test.kind === 'includes' && item === undefined) return 'false';
  const value = jsonPathSql(own.json, own.keys, statement);
  const containing = (text: string): string[] => containment(own, text, statement);
  const someItem = (where: (item: string) => string): string => {
    const alias = statement.alias();
    const items = `jsonb_array_elements(${ifType(value, 'array', value)}) ${alias}(item)`;
    return `exists (select from ${items} where ${where(`${alias}.item`)})`;
  };
  switch (test.kind) {
    case 'null':
      return `(${value} is null or ${value} = 'null')`;
    case 'in': {
      if (texts?.length === 1) {
        const text = at(texts, 0);
        return allOf([...containing(text), `${value} = ${statement.bind(text, 'jsonb')}`]);
      }
      if (texts) return `${value} = any(${statement.bind(textArray(texts), 'jsonb[]')})`;
      const numbers = statement.bind(textArray(test.values.map(String)), 'numeric[]');
      return `${numberSql(value)} = any(${numbers})`;
    }
    case 'range': {
      const bound = test.numeric ? test.value : asJson(test.value);
      const type = test.numeric ? 'number' : (jsonTypeOf(bound) as keyof typeof CASTS);
      const left = test.numeric ? numberSql(value) : JSON_SCALARS[type](value);
      return `${left} ${test.operator} ${statement.bind(String(bound), CASTS[type])}`;
    }
    case 'compare': {
      const { json, keys } = other as Inside;
      const right = jsonPathSql(json, keys, statement);
      if (test.operator === '=' && !test.numeric)
        return `(${value} = ${right} and ${value} <> 'null')`;
      const forms = test.numeric ? [numberSql] : Object.values(JSON_SCALARS);
      return anyOf(forms.map((form) => `${form(value)} ${test.operator} ${form(right)}`));
    }
    case 'text':
      return `${JSON_SCALARS.string(value)} ${searchSql(test.search, statement)}`;
    case 'includes':
      return allOf([
        ...containing(`[${item}]`),
        someItem((each) => `${each} = ${statement.bind(item as string, 'jsonb')}`),
      ]);
    case 'some':
      return someItem((json) =>
        fold<Test, string>(test.where, {
          ...LOGIC,
          leaf: (inner) =>
            testSql(
              inner,
              { json, keys: keysOf(inner.path, inner.names) },
              inner.kind === 'compare'
                ? { json, keys: keysOf(inner.other, inner.otherNames) }
                : undefined,
              statement,
            ),
        }),
      );
  }
}

/** What equality implies, in the form that a GIN index of the column serves. */
function containment({ json, keys }: Inside, text: string, statement: Statement): string[] {
  const whole = keys.reduceRight((inner, key) => `{${JSON.stringify(key)}:${inner}}`, text);
  if (keys.some((key) => ARRAY_INDEX.test(key)) || UNSTORABLE.test(whole)) return [];
  return [`${json} @> ${statement.bind(whole, 'jsonb')}`];
}

/** The JSON of an operand, or nothing if no stored value could equal it. */
function operandJson(operand: unknown): string[] {
  const value = asJson(operand);
  const text = typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  return text === 'null' || UNSTORABLE.test(text) ? [] : [text];
}

function numberSql(json: string): string {
  return `coalesce(${JSON_SCALARS.number(json)}, ${spelledNumberSql(json)})`;
}
