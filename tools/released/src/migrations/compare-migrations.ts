import type { Statement } from './sent-sql.js';

/** The SQL of each migration, by its name. That of `down` is under `<name> (down)`. */
export type MigrationSql = ReadonlyMap<string, readonly string[]>;

// TypeORM ends each migration by recording it.
const RECORD = /^(INSERT INTO|DELETE FROM) ("\w+"\.)?"migrations"/;
const BOUNDARIES = ['START TRANSACTION', 'COMMIT'];
const GRAPHILE = { from: 'savepoint ambit_queue', to: 'release savepoint ambit_queue' };
const GRAPHILE_SQL = "(graphile-worker's own migrations)";

/** Sorts what a run of TypeORM's migrations sent. graphile-worker's SQL goes with its version, and is left out. */
export function sqlByMigration(statements: readonly Statement[]): MigrationSql {
  const migrations = new Map<string, string[]>();
  let sent: string[] = [];
  let inGraphile = false;
  for (const { text, values } of statements) {
    if (inGraphile || text === GRAPHILE.from) {
      inGraphile = text !== GRAPHILE.to;
      if (sent.at(-1) !== GRAPHILE_SQL) sent.push(GRAPHILE_SQL);
    } else if (RECORD.test(text)) {
      migrations.set(`${values[1]}${text.startsWith('DELETE') ? ' (down)' : ''}`, sent);
      sent = [];
    } else if (BOUNDARIES.includes(text)) {
      sent = [];
    } else {
      sent.push(withoutLayout(text) + (values.length > 0 ? ` -- ${JSON.stringify(values)}` : ''));
    }
  }
  return migrations;
}

/** A sentence for each released migration that is gone, or that sends other SQL today. */
export function editedMigrations(released: MigrationSql, today: MigrationSql): string[] {
  if (released.size === 0) return ['The release ran no migration, so nothing was compared.'];
  return [...released].flatMap(([name, before]) => {
    const now = today.get(name);
    if (!now) return `The released migration ${name} no longer runs.`;
    const at = [...before, undefined].findIndex((text, index) => text !== now[index]);
    if (at < 0) return [];
    return `The released migration ${name} was edited. Add a new one instead.\n  It sent: ${before[at] ?? 'no more'}\n  It sends: ${now[at] ?? 'no more'}`;
  });
}

function withoutLayout(text: string): string {
  return text.replace(/('[^']*'|"[^"]*"|--.*\n)|\s+/g, (_, kept?: string) => kept ?? ' ').trim();
}
