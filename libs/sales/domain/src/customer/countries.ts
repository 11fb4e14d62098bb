import { fold } from '@desk/contracts';

// The languages in which a country's name is understood, besides English and its own.
const LANGUAGES = 'cs da de el es fi fr ga hu it nb nl pl pt ro ru sv tr'.split(' ');

// Regions that Unicode names, but to which nothing is sent.
const NOT_COUNTRIES = ['EU', 'EZ', 'QO', 'UN', 'XA', 'XB', 'ZZ'];

const ALIASES: Readonly<Record<string, string>> = {
  AE: 'UAE',
  AT: 'AUT, Oesterreich',
  BE: 'BEL',
  CZ: 'Czech Republic, Czechia',
  DE: 'DEU, BRD, Bundesrepublik Deutschland, Federal Republic of Germany',
  DK: 'DNK',
  ES: 'ESP',
  FR: 'FRA',
  GB: 'UK, U.K., GBR, Great Britain, Britain, England, Scotland, Wales, Northern Ireland, Großbritannien, United Kingdom of Great Britain and Northern Ireland',
  HK: 'Hong Kong',
  IE: 'IRL, Republic of Ireland',
  IT: 'ITA',
  NL: 'NLD, Holland, The Netherlands',
  NO: 'NOR',
  PL: 'POL',
  PT: 'PRT',
  SE: 'SWE',
  TR: 'Turkey, Türkiye',
  US: 'USA, U.S., U.S.A., United States of America',
  ZA: 'RSA',
};

let known: ReadonlyMap<string, string> | undefined;

/** The English name of every country, in order. */
export function countryNames(): string[] {
  return [...new Set(bySpelling().values())].sort((a, b) => (fold(a) < fold(b) ? -1 : 1));
}

/** The English name of the country that a text means, such as `Germany` for `Deutschland`. */
export function countryOf(text: string | null): string | undefined {
  return bySpelling().get(spelling(text ?? ''));
}

/** Every folded text that means the same country as this one. */
export function spellingsOf(text: string): string[] {
  const country = countryOf(text);
  const others = [...bySpelling()].flatMap(([each, name]) => (name === country ? [each] : []));
  return [fold(text).trim(), ...others];
}

function spelling(text: string): string {
  return fold(text).trim().replace(/\s+/g, ' ');
}

// Loading the names takes some time, which a process that needs no country is spared.
function bySpelling(): ReadonlyMap<string, string> {
  return (known ??= readSpellings());
}

function readSpellings(): Map<string, string> {
  const english = namesIn('en');
  const foreign = LANGUAGES.map(namesIn);
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const countries = letters
    .flatMap((first) => letters.map((second) => first + second))
    .filter((code) => !NOT_COUNTRIES.includes(code))
    .flatMap((code) => {
      const [name, locale] = [english.of(code), new Intl.Locale(`und-${code}`)];
      // A former country, such as DD, stands for its successor.
      return name && locale.region === code ? [{ code, name, locale }] : [];
    });

  const spellings = new Map<string, string>();
  const ambiguous = new Set<string>();
  for (const { code, name, locale } of countries) {
    for (const names of [namesIn(locale.maximize().language), ...foreign]) {
      const text = spelling(names.of(code) ?? name);
      if ((spellings.get(text) ?? name) !== name) ambiguous.add(text);
      spellings.set(text, name);
    }
  }
  for (const text of ambiguous) spellings.delete(text);
  for (const { code, name } of countries) {
    const aliases = ALIASES[code]?.split(', ') ?? [];
    for (const text of [code, name, name.replace('&', 'and'), ...aliases]) {
      spellings.set(spelling(text), name);
    }
  }
  return spellings;
}

// Without English behind it, an unknown language would fall back on that of the machine.
function namesIn(language: string): Intl.DisplayNames {
  return new Intl.DisplayNames([language, 'en'], { type: 'region', fallback: 'none' });
}
