import ts from 'typescript';

const HEADING = `# The public API

\`npm run api-report\` writes this page from the package's declarations, and CI fails when they differ. A line that goes or changes may break a user.`;

const printer = ts.createPrinter({ removeComments: true });

/**
 * What each entry point exports, then each declaration that those reach. All is sorted, so moving
 * code changes nothing.
 * @param files The text of each declaration file, by its name without extension.
 */
export function apiReport(
  files: Readonly<Record<string, string>>,
  entries: readonly { specifier: string; bundle: string }[],
): string {
  const parsed = new Map(
    Object.entries(files).map(([name, text]) => [
      name,
      ts.createSourceFile(`${name}.d.ts`, text, ts.ScriptTarget.Latest, true),
    ]),
  );
  const sections = entries.map(({ specifier, bundle }) =>
    section(specifier, exportsOf(parsed.get(bundle)?.statements ?? [])),
  );
  const declarations = [...parsed.values()]
    .flatMap(({ statements }) => [...statements])
    .filter((each) => !ts.isImportDeclaration(each) && !ts.isExportDeclaration(each))
    .map((each) => ({ name: nameOf(each), text: print(each) }))
    .sort((a, b) => compare(a.name, b.name));
  const all = section(
    'Declarations',
    declarations.map(({ text }) => text),
  );
  return `${[HEADING, ...sections, all].join('\n\n')}\n`;
}

function section(title: string, lines: readonly string[]): string {
  return `## ${title}\n\n\`\`\`ts\n${lines.join('\n')}\n\`\`\``;
}

function exportsOf(statements: readonly ts.Statement[]): string[] {
  return statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause, isTypeOnly }) =>
      exportClause && ts.isNamedExports(exportClause)
        ? exportClause.elements.map(
            (each) => `export ${isTypeOnly ? 'type ' : ''}{ ${each.getText()} };`,
          )
        : [],
    )
    .sort(compare);
}

function nameOf(statement: ts.Statement): string {
  const named = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations[0]
    : statement;
  return ts.getNameOfDeclaration(named as ts.Declaration)?.getText() ?? '';
}

function print(statement: ts.Statement): string {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^ *(private (?!constructor)|#private).*\n/gm, '');
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
