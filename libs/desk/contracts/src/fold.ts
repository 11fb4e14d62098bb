const ACCENTS = /[\u0300-\u036f]/g;

// Unicode does not take these apart.
const PLAIN: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  ŧ: 't',
  ς: 'σ',
  '‘': "'",
  '’': "'",
  '\u00a0': ' ',
};

// Every letter that has a case or an accent lies below this.
const END = 0x1f000;

/** Text in lower case and without accents, as searches and sorts compare it. */
export function fold(text: string): string {
  const bare = text.normalize('NFD').toLowerCase().replace(ACCENTS, '').normalize();
  return bare.replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter);
}

/**
 * The statement that creates `fold` as the SQL function `<schema>.fold`. Migrations run it and
 * indexes hold its results, so a change to `fold` needs a migration that replaces both.
 *
 * It carries a table of letters, since `lower` goes by the locale, `normalize` works only in UTF-8,
 * and `unaccent` is an extension. `initdb --locale=C` gives SQL_ASCII, where a character is a byte.
 */
export function createFoldSql(schema: string): string {
  return String.raw`
    do $create$
    declare
      pair text;
      pairs text[] := '{}';
    begin
      foreach pair in array string_to_array('${letterPairs().join(' ')}', ' ') loop
        begin
          pairs := pairs || string_to_array(convert_from(decode(pair, 'hex'), 'UTF8'), '=');
        exception when untranslatable_character then null;
        end;
      end loop;
      execute format(
        'create function ${schema}.fold(given text) returns text
           language plpgsql immutable strict parallel safe as %L',
        format($body$
          begin
            if given !~ '[^ -~]' then return lower(given collate "C"); end if;
            return (
              select string_agg(coalesce(%L::jsonb ->> part[1], lower(part[1] collate "C")), '' order by n)
                from regexp_matches(given, %L, 'g') with ordinality as parts (part, n));
          end $body$,
          jsonb_object(pairs),
          case current_setting('server_encoding')
            when 'SQL_ASCII' then '[ -~]+|.[\x80-\xbf]*' else '[ -~]+|.' end));
    end $create$`;
}

/** Each letter that folding changes, as `É=e` in hex, which any encoding can receive. */
function letterPairs(): string[] {
  const pairs: string[] = [];
  for (let point = 0x80; point < END; point++) {
    const letter = String.fromCodePoint(point);
    if (!/[\p{Cased}\p{Mn}\p{P}\p{Zs}]/u.test(letter) || fold(letter) === letter) continue;
    pairs.push(Buffer.from(`${letter}=${fold(letter)}`).toString('hex'));
  }
  return pairs;
}
