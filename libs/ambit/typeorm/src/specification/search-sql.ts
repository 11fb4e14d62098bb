import { patternOf, type Search } from '@ambit/domain/internal';
import type { Statement } from './statement.js';

/** The operator and the operand of a search in text. */
export function searchSql(search: Search, statement: Statement): string {
  if (search.ignoreCase) return `~ ${statement.bind(patternOf(search))}`;
  const text = search.text.replace(/[\\%_]/g, '\\$&');
  return `like ${statement.bind(`${search.atStart ? '' : '%'}${text}${search.atEnd ? '' : '%'}`)}`;
}
