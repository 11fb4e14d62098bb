import {
  at,
  identityOf,
  joinKey,
  rootOf,
  type ChangeSet,
  type EntityModel,
  type Include,
  type Loaded,
  type LoadRequest,
  type QueryResult,
  type Row,
  type RowWrite,
  type Selection,
  type SetWrite,
  type SetWritten,
  type SqlStatement,
  type Written,
} from '@ambit/core/internal';
import { tableFor } from '@ambit/typeorm/internal';
import type { Trip } from '../run/trip.js';
import {
  shorten,
  showFields,
  showKey,
  showRow,
  showStored,
  showValue,
  showWhere,
  some,
} from './words.js';

/** The fields of a class that are worth showing when it is read. */
export type Watched = (model: EntityModel) => number[];

/** Something that a trip does, in the user's terms. */
export interface Action {
  readonly kind: 'read' | 'lock' | 'insert' | 'update' | 'delete' | 'other';
  /** The same in each run, so it has no values. */
  readonly summary: string;
  /** With its values, and with its answer if that is to be shown. */
  describe(answered: Watched | undefined): string;
  /** The name of a class, or for raw SQL of a table. */
  readonly subject?: string;
  readonly tables?: readonly string[];
  /** Absent if it may be about any row. */
  readonly keys?: readonly string[] | undefined;
  /** Its answer also rests on rows that were not there. A write with a subquery may be one too. */
  readonly isSearch?: boolean | undefined;
  readonly isLocked?: boolean;
  readonly isSql?: boolean;
  /** A write that no version check guards. */
  readonly isBlind?: boolean;
  /** The fields that an update changes. */
  readonly changes?: { readonly model: EntityModel; readonly fields: readonly number[] };
}

const PLAIN: Readonly<Record<string, string>> = {
  end: 'rolls back',
  rollbackToSavepoint: 'rolls back to a savepoint',
  generateKeys: 'takes new keys',
  next: 'reads on in a cursor',
  close: 'closes a cursor',
};
const ENDINGS: Readonly<Record<string, string>> = {
  write: 'flushes',
  commit: 'commits',
  prepare: 'prepares its commit',
};
const SQL_TABLE = /\b(?:from|join|update|into)\s+(?:only\s+)?(?:(?:"[^"]+"|\w+)\.)?("[^"]+"|\w+)/gi;
const SQL_WRITE = /\b(insert|delete|merge)\b|\bupdate\s+(?:only\s+)?\S+(?:\s+\w+){0,2}\s+set\b/i;
const SQL_LOCK = /\bfor\s+(?:no\s+key\s+|key\s+)?(?:update|share)\b|advisory|^\s*lock\b/i;
const SQL_SEARCH = /\b(?:count|sum|max|min|exists)\s*\(/i;
const SQL_LITERAL = /'(?:[^']|'')*'|\d+/g;

export function actionsOf({ method, args, answer }: Trip): Action[] {
  const result = answer?.status === 'fulfilled' ? answer.value : undefined;
  const [first, second] = args;
  switch (method) {
    case 'load':
      return (first as LoadRequest[]).map((request, n) =>
        loading(request, (result as (Loaded | undefined)[][] | undefined)?.[n]),
      );
    case 'select':
    case 'count':
      return [searching(method, first as Selection, result as Loaded[] | number | undefined)];
    case 'lock': {
      const { name } = first as { name: string };
      return [{ kind: 'lock', summary: 'takes a named lock', describe: () => `locks '${name}'` }];
    }
    case 'writeSet':
      return [writingSet(first as SetWrite, result as SetWritten | undefined)];
    case 'query':
    case 'openCursor': {
      const statement = { text: first as string, values: second as unknown[] };
      return [running(statement, (result as { result?: QueryResult } | undefined)?.result)];
    }
    case 'read':
    case 'execute':
      return [running(first as SqlStatement, result as QueryResult | undefined)];
    case 'write':
    case 'commit':
    case 'prepare': {
      const { checks = [], writes = [] } = (first as ChangeSet | undefined) ?? {};
      const written = method === 'write' ? (result as { written: unknown })?.written : result;
      return [
        ...checks.filter(({ intent }) => intent === 'read').map(checking),
        ...writes.map((write, n) => writing(write, (written as Written[] | undefined)?.[n])),
        plain(ENDINGS[method] as string),
      ];
    }
    default:
      return [plain(PLAIN[method] ?? `calls the store's \`${method}\``)];
  }
}

/** What a trip asks for, in words that are the same in each run. */
export function summaryOf(trip: Trip): string {
  return [...new Set(actionsOf(trip).map(({ summary }) => summary))].join(', ');
}

function plain(summary: string): Action {
  return { kind: 'other', summary, describe: () => summary };
}

function about(model: EntityModel): Pick<Action, 'subject' | 'tables'> {
  return { subject: model.name, tables: [tableFor(model).metadata.tableName] };
}

function loading(request: LoadRequest, found: (Loaded | undefined)[] | undefined): Action {
  const { model, keys, lock, include } = request;
  const verb = lock ? 'locks and loads' : 'loads';
  const related = some([...new Set(include?.includes.flatMap(namesOf))]);
  const tail = `${related && `, with ${related}`}${lock && lock !== 'update' ? ` (${lock})` : ''}`;
  if (keys.length === 0) return plain(`loads the ${related} of ${model.name}`);
  return {
    ...about(model),
    kind: 'read',
    isSearch: found?.some((one) => !one),
    keys: keys.map(joinKey),
    isLocked: !!lock,
    summary: `${verb} ${model.name}${tail}`,
    describe(answered) {
      const each = keys.map((key, n) => {
        const one = found?.[n];
        if (!answered || !found) return showKey(model, key);
        return showKey(model, key) + (one ? fieldsOf(one, answered) : ' (not found)');
      });
      return `${verb} ${model.name} ${some(each)}${tail}`;
    },
  };
}

function namesOf({ join, below }: Include): string[] {
  return [join.target.name, ...below.flatMap(namesOf)];
}

function fieldsOf({ model, row }: Loaded, watched: Watched): string {
  return showFields(model, row, watched(model));
}

function searching(
  method: string,
  { model, where, lock, limit }: Selection,
  found: Loaded[] | number | undefined,
): Action {
  const counts = limit === 1 ? 'looks for any' : 'counts';
  const summary = `${lock ? 'locks and ' : ''}${method === 'count' ? counts : 'finds'} ${model.name}`;
  return {
    ...about(model),
    kind: 'read',
    isSearch: true,
    isLocked: !!lock,
    summary,
    describe(answered) {
      const asked = summary + showWhere(model, where);
      if (!answered || found === undefined) return asked;
      if (typeof found === 'number') return `${asked} → ${found}`;
      const keyOf = ({ row }: Loaded): string[] => model.key.map((field) => row[field] as string);
      const each = found.map((one) => showKey(model, keyOf(one)) + fieldsOf(one, answered));
      return `${asked} → ${some(each) || 'none'}`;
    },
  };
}

function running({ text, values = [] }: SqlStatement, result: QueryResult | undefined): Action {
  const bare = text.replace(SQL_LITERAL, '?');
  const tables = [...text.matchAll(SQL_TABLE)].map(([, name = '']) =>
    name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase(),
  );
  const [isWrite, verb = 'update'] = SQL_WRITE.exec(bare) ?? [];
  const writes = verb.toLowerCase().replace('merge', 'insert') as Action['kind'];
  const isSearch = SQL_SEARCH.test(bare) || result?.rowCount === 0;
  return {
    kind: isWrite ? writes : 'read',
    isSearch: isWrite ? SQL_SEARCH.test(bare) : isSearch,
    subject: tables[0] ?? 'the database',
    tables,
    isLocked: SQL_LOCK.test(bare),
    isSql: true,
    isBlind: true,
    summary: `runs ${shorten(bare, 160)}`,
    describe(answered) {
      const given = values.length > 0 ? ` with ${some(values.map(showValue), 6)}` : '';
      const asked = `runs "${shorten(text, 160)}"${given}`;
      if (!answered || !result) return asked;
      const { rows, rowCount } = result;
      if (rows.length > 0) return `${asked} → ${some(rows.map(showValue))}`;
      return rowCount === null ? asked : `${asked} → ${showCount(rowCount)}`;
    },
  };
}

function showCount(rows: number): string {
  return `${rows} row${rows === 1 ? '' : 's'}`;
}

function writingSet(write: SetWrite, written: SetWritten | undefined): Action {
  const { model } = write;
  const common = { ...about(model), isBlind: true };
  if (write.kind === 'upsert') {
    const describe = (): string =>
      `upserts ${some(write.rows.map((each) => showRow(each.model, each.row, '')))}`;
    return { ...common, kind: 'insert', summary: `upserts ${model.name}`, describe };
  }
  const fields = write.kind === 'update' ? write.assignments.map(({ field }) => field) : [];
  const names = some(fields.map((field) => at(model.fields, field).name));
  const summary = `${write.kind === 'update' ? `sets ${names} of` : 'removes'} each ${model.name}`;
  return {
    ...common,
    kind: write.kind === 'update' ? 'update' : 'delete',
    changes: { model, fields },
    summary,
    describe(answered) {
      const answer = answered && written ? ` → ${showCount(written.count)}` : '';
      return summary + showWhere(model, write.where) + answer;
    },
  };
}

function checking({ model, row }: { model: EntityModel; row: Row }): Action {
  return {
    ...about(model),
    kind: 'lock',
    keys: [identityOf(model, row) as string],
    summary: `checks ${model.name}`,
    describe: () => `checks that ${showRow(model, row)} is unchanged`,
  };
}

function writing(write: RowWrite, written: Written | undefined): Action {
  const { kind, model, before, after, changed } = write;
  const row = kind === 'insert' ? (written?.row ?? after) : before;
  const key = model.owner ? undefined : identityOf(model, row as Row);
  const isOwn = (field: number): boolean => field !== model.version && !model.key.includes(field);
  const fields = changed.filter(isOwn);
  const summary = `${kind === 'insert' ? 'adds' : kind === 'update' ? 'changes' : 'removes'} `;
  const root = rootOf(model);
  return {
    kind: kind === 'soft-delete' ? 'delete' : kind,
    subject: root.name,
    tables: [model, root].map((each) => tableFor(each).metadata.tableName),
    keys: key === undefined ? undefined : [key],
    changes: { model, fields: kind === 'update' ? fields : [] },
    summary: summary + model.name,
    describe() {
      if (kind === 'insert') {
        const given = [...model.fields.keys()].filter((n) => isOwn(n) && after[n] != null);
        // A generated key would make each replay's report differ.
        return summary + showRow(model, after) + showFields(model, after, given);
      }
      const edits = (kind === 'update' ? fields : []).map((field) => {
        const [from, to] = [before, after].map((one) => showStored(model, field, one[field]));
        return `${at(model.fields, field).name} ${from} → ${to}`;
      });
      return summary + showRow(model, row) + (edits.length > 0 ? `: ${some(edits, 6)}` : '');
    },
  };
}
