/** One statement of a script. */
export interface Part {
  readonly text: string;
  /** Its first three words, in lower case. */
  readonly opening: string;
}

const TOKEN =
  /(?<blank>\s+|--[^\r\n]*)|(?<comment>\/\*)|(?<dollars>\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$)|e'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|'[^']*'|"[^"]*"|(?<word>[a-z_\u0080-\uffff][\w$\u0080-\uffff]*)|[^]/iy;
// The body of such a function has semicolons that only a parser can tell from its end.
const ATOMIC = /\bbegin\s+atomic\b/i;

/** Splits SQL at the semicolons that are not quoted, in a comment or in parentheses. */
export function partsOf(sql: string): Part[] {
  const splits = sql.includes(';') && !ATOMIC.test(sql);
  const parts: Part[] = [];
  let words: string[] = [];
  let [start, at, depth] = [0, 0, 0];
  while (at < sql.length && (splits || words.length < 3)) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(sql) as RegExpExecArray;
    const [token] = match;
    const { blank, comment, dollars, word } = match.groups ?? {};
    at += token.length;
    if (comment) at = endOfComment(sql, at);
    else if (token === ';' && depth === 0 && (splits || words.length === 0)) {
      if (words.length > 0) parts.push({ text: sql.slice(start, at), opening: words.join(' ') });
      [start, words] = [at, []];
    } else if (!blank) {
      if (words.length < 3) words.push(word?.toLowerCase() ?? '?');
      if (dollars) at = after(sql, dollars, at);
      else if (token === '(') depth++;
      else if (token === ')') depth--;
    }
  }
  if (words.length > 0 || parts.length === 0)
    parts.push({ text: sql.slice(start), opening: words.join(' ') });
  return parts;
}

function after(sql: string, closer: string, from: number): number {
  const found = sql.indexOf(closer, from);
  return found < 0 ? sql.length : found + closer.length;
}

function endOfComment(sql: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0;) {
    const [mark] = marks.exec(sql) ?? [];
    if (!mark) return sql.length;
    depth += mark === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}
