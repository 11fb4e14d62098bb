/** A fenced block that must appear word for word in a source file. */
export interface Excerpt {
  readonly line: number;
  readonly source: string;
  readonly code: string;
}

export interface Page {
  /** The page's TypeScript as one module, with each line at its number in the page. */
  readonly module: string;
  readonly excerpts: readonly Excerpt[];
  /** Whether the page says `<!-- needs: server -->`, since its code cannot run on PGlite. */
  readonly needsServer: boolean;
}

const BLOCK =
  /^(?:[ \t]*<!-- (?:from: (?<source>\S+)|file: (?<file>\S+)) -->\s*\n)?[ \t]*(?<fence>`{3,}|~{3,})[ \t]*(?<language>\w*).*\n(?<code>(?:.*\n)*?)[ \t]*\k<fence>/gm;

/** Finds the examples in a Markdown page. */
export function parsePage(markdown: string): Page {
  const text = markdown.replaceAll('\r\n', '\n');
  const excerpts: Excerpt[] = [];
  let module = '';
  for (const match of text.matchAll(BLOCK)) {
    const { source, file, language = '', code = '' } = match.groups ?? {};
    const line = lineCount(text.slice(0, match.index + match[0].length)) - lineCount(code) + 1;
    if (source) excerpts.push({ line, source, code });
    else if (!file && ['ts', 'typescript'].includes(language)) {
      module += '\n'.repeat(line - lineCount(module)) + code;
    }
  }
  return { module, excerpts, needsServer: text.includes('<!-- needs: server -->') };
}

/** Whether `code` is a run of whole lines of `source`, at any depth of indentation. */
export function isExcerptOf(code: string, source: string): boolean {
  const wanted = code.trimEnd().split('\n');
  const lines = source.split(/\r?\n/);
  const text = outdent(wanted);
  return (
    text !== '' && lines.some((_, at) => outdent(lines.slice(at, at + wanted.length)) === text)
  );
}

function outdent(lines: readonly string[]): string {
  const depth = Math.min(...lines.map((line) => line.search(/\S/)).filter((at) => at >= 0));
  return lines.map((line) => line.slice(depth)).join('\n');
}

function lineCount(text: string): number {
  return text.split('\n').length;
}
