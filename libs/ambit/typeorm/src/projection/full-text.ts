import {
  checkOneOf,
  checkOptionNames,
  invalidOption,
  invalidQuery,
  show,
} from '@ambit/core/internal';
import { valueOf } from './columns.js';
import type { Compilation } from './compilation.js';
import { Term } from './term.js';
import type { Expression } from './types.js';
import type { Value } from './value.js';

const MAX_LENGTH = 1_000;
const CONFIGURATION = /^[a-z_]\w*(\.[a-z_]\w*)?$/i;
const NOT_TEXT = /\0|\p{Surrogate}/gu;
// The server's parser has room for 32 operators in a row, and a second `-` adds no meaning.
const NEGATIONS = /-[\s!&|()<-]*-/g;
const DOCUMENT_TYPES = ['tsvector', 'jsonb', 'json'];

export interface FullTextOptions {
  /** A text search configuration, such as `english`. Default `simple`, which stems nothing. */
  readonly language?: string;
  /**
   * - `words`, the default: every word must be there, and no character is an operator.
   * - `prefix`: the same, but the last word may be unfinished.
   * - `web`: `"a phrase"`, `or` and `-word` work as in a search engine.
   */
  readonly match?: 'words' | 'prefix' | 'web';
}

/** Whether a row matches a search. */
export interface FullTextMatch extends Expression<boolean> {
  /** How well it matches. Higher is better. */
  rank(): Expression<number>;
}

type Searched = Pick<Expression<unknown>, 'count' | 'countDistinct'>;

/**
 * PostgreSQL's full-text search in text, JSON or `tsvector` columns. Text with no word matches nothing.
 *
 * @example
 * ```ts
 * const found = (post: Columns<Post>) => fullText([post.title, post.body], words, { language: 'english' });
 * from(Post).whereSql(found).select((post) => ({ id: post.id, rank: found(post).rank() }));
 * ```
 */
export function fullText(
  columns: Searched | readonly Searched[],
  text: string,
  options: FullTextOptions = {},
): FullTextMatch {
  checkOptionNames(options, ['language', 'match']);
  const { language = 'simple', match = 'words' } = options;
  checkOneOf('match', match, ['words', 'prefix', 'web']);
  if (typeof language !== 'string' || !CONFIGURATION.test(language))
    throw invalidOption('language', language, "a text search configuration, such as 'english'");
  if (typeof text !== 'string' || text.length > MAX_LENGTH)
    throw invalidQuery(
      `\`fullText\` takes text of at most ${MAX_LENGTH} characters, not ${show(text)}.`,
    );
  const list: readonly unknown[] = Array.isArray(columns) ? columns : [columns];
  if (list.length === 0) throw invalidQuery('`fullText` needs a column to search.');

  // An index on an expression serves only a query that has the same constant, and not a parameter.
  const configuration = `'${language}'`;
  const sides = (compilation: Compilation): [document: string, query: string] => [
    documentSql(
      list.map((column) => valueOf(column, compilation)),
      configuration,
    ),
    querySql(text.replace(NOT_TEXT, ' '), match, configuration, compilation),
  ];
  const matches = new Term((compilation) => ({
    sql: `(${sides(compilation).join(' @@ ')})`,
    type: 'bool',
    nullable: true,
    decode: (stored) => stored === 't',
  }));
  const rank = new Term((compilation) => ({
    sql: `coalesce(ts_rank(${sides(compilation).join(', ')}), 0)`,
    type: 'float4',
    nullable: false,
    decode: Number,
  }));
  return Object.assign(matches, { rank: () => rank }) as never;
}

function documentSql(values: readonly Value[], configuration: string): string {
  const orEmpty = (sql: string): string => (values.length > 1 ? `coalesce(${sql}, '')` : sql);
  const texts = values
    .filter(({ type }) => !DOCUMENT_TYPES.includes(type))
    .map(({ type, sql }) => orEmpty(type === 'text' || type === 'varchar' ? sql : `${sql}::text`));
  const others = values
    .filter(({ type }) => DOCUMENT_TYPES.includes(type))
    .map(({ type, sql }) =>
      orEmpty(type === 'tsvector' ? sql : `to_tsvector(${configuration}, ${sql})`),
    );
  const words = `to_tsvector(${configuration}, ${texts.join(" || ' ' || ")})`;
  return `(${[...(texts.length > 0 ? [words] : []), ...others].join(' || ')})`;
}

function querySql(
  text: string,
  match: FullTextOptions['match'],
  configuration: string,
  compilation: Compilation,
): string {
  if (match === 'web')
    return `websearch_to_tsquery(${configuration}, ${compilation.bind(text.replace(NEGATIONS, '-'), 'text')})`;
  const words = `plainto_tsquery(${configuration}, ${compilation.bind(text, 'text')})`;
  // The server prints each word quoted, so reading that back finds no operator of the user's.
  return match === 'prefix' ? `(nullif(${words}::text, '') || ':*')::tsquery` : words;
}
