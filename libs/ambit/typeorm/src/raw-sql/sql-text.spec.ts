import { partsOf } from './sql-text.js';

describe('the parts of a script', () => {
  it.each([
    "select ';', 'it''s;'",
    "select e'\\';', E'a'';'",
    'select "a;b" from t',
    'select 1 -- ; commit\n + 1',
    'select /* ; /* ; */ ; */ 1',
    'do $$ begin perform 1; end $$',
    'select $x$ $$ ; $x$, a$b$c',
    'create rule r as on insert to t do also (select 1; select 2)',
  ])('keep %j whole', (statement) => {
    expect(partsOf(`${statement}; ;\nselect 2; -- end`).map(({ text }) => text.trim())).toEqual([
      `${statement};`,
      'select 2;',
    ]);
  });

  it('leave a function with an atomic body to the server', () => {
    const text = 'create function f() returns int begin atomic select 1; end';
    expect(partsOf(text)).toEqual([{ text, opening: 'create function f' }]);
  });

  it('open with their first words, past comments', () => {
    expect(
      partsOf(';/* a */ SET -- b\n Local x = 1; (select 1)').map(({ opening }) => opening),
    ).toEqual(['set local x', '? select ?']);
  });
});
