import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

const { Readonly, Private } = ts.ModifierFlags;

function writableFields(text: string): string[] {
  const source = ts.createSourceFile('', text, ts.ScriptTarget.Latest, true);
  return source.statements
    .filter(ts.isClassDeclaration)
    .flatMap(({ members }) => members.flatMap((member) => member.parameters ?? member))
    .filter(
      (node) =>
        ts.isPropertyDeclaration(node) || ts.isParameterPropertyDeclaration(node, node.parent),
    )
    .filter((field) => !(ts.getCombinedModifierFlags(field) & (Readonly | Private)))
    .map((field) => field.name.getText());
}

describe('the fields of a domain', () => {
  it.each(['identity', 'inventory', 'sales', 'shipping'])(
    'cannot be assigned from outside, in %s',
    (context) => {
      const folder = new URL(`../../../${context}/domain/src/`, import.meta.url);
      const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
      expect(
        files.flatMap((file) => writableFields(readFileSync(new URL(file, folder), 'utf8'))),
      ).toEqual([]);
    },
  );

  it('would be found out if they could', () => {
    const text = 'class A { a = 1; readonly b = 1; constructor(public c, private d, e) {} }';
    expect(writableFields(text)).toEqual(['a', 'c']);
  });
});
