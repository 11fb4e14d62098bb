import { types } from 'node:util';
import type { Plugin } from '../../api/ambit.js';
import type { TimelineEntry } from '../../api/timeline.js';
import {
  checkOneOf,
  checkOptionNames,
  checkWhole,
  invalidOption,
} from '../../api/validate-options.js';
import { reporting } from '../../base/report.js';
import { SECRET_NAMES } from '../../base/secret-names.js';
import type { PluginHooks } from '../../engine/unit/plugin.js';

type RoundTrip = Extract<TimelineEntry, { type: 'round-trip' }>;

const MAX_VALUE_LENGTH = 200;

export interface SqlLogOptions {
  /** Logs only the round trips that took at least this many ms. Default 0, which logs all. */
  readonly slowMs?: number;
  /** Also logs each statement's parameters, which are users' data. Default false. */
  readonly values?: boolean;
  /** Hides the parameters of a statement if its text, or one of them, matches. Default: passwords, tokens and the like. */
  readonly redact?: RegExp;
  /** Gets the text for each round trip, and its entry of the timeline. Default `console.log`. */
  readonly write?: (text: string, roundTrip: RoundTrip) => unknown;
}

/**
 * The plugin that logs the SQL of each unit and read scope, with the time of each round trip.
 *
 * @example
 * ```ts
 * await createAmbit({ databases, plugins: [sqlLog({ slowMs: 200 })] });
 * ```
 */
export function sqlLog(options: SqlLogOptions = {}): Plugin {
  checkOptionNames(options, ['slowMs', 'values', 'redact', 'write']);
  const { slowMs = 0, values = false, redact = SECRET_NAMES, write = print } = options;
  checkWhole('slowMs', slowMs, 0);
  checkOneOf('values', values, [true, false]);
  if (!types.isRegExp(redact)) throw invalidOption('redact', redact, 'a regular expression');
  if (typeof write !== 'function') throw invalidOption('write', write, 'a function');
  const name = 'sqlLog';
  const plugin: PluginHooks = {
    name,
    // Each Ambit that is given this plugin hears of its own failures.
    start: (runtime) =>
      runtime.install({
        name,
        observe: (entry) => {
          if (entry.type !== 'round-trip' || entry.ms < slowMs) return;
          void reporting(runtime.warn, 'HOOK_FAILED', 'The SQL log failed', () =>
            write(describe(entry, values ? redact : undefined), entry),
          );
        },
      }),
  };
  return plugin;
}

function print(text: string): void {
  console.log(text);
}

/** @param redact Absent if no parameter is to be shown. */
function describe(trip: RoundTrip, redact: RegExp | undefined): string {
  const { database, unit, ms, failure, statements } = trip;
  const scope = `${unit.name ?? (unit.kind === 'write' ? 'unit' : 'read')} #${unit.id}`;
  const heading = `[${database}] ${scope} ${ms.toFixed(1)} ms${failure ? `, failed with ${failure}` : ''}`;
  const values = redact && trip.values();
  const lines = statements.map((text, index) =>
    redact ? text + parametersOf(text, values?.[index] ?? [], redact) : text,
  );
  // One line for each statement, so that no text can pass for another entry of the log.
  return [heading, ...lines]
    .map((line) => line.replaceAll(/[\s\p{Cc}]+/gu, ' ').trim())
    .join('\n  ');
}

function parametersOf(text: string, values: readonly unknown[], redact: RegExp): string {
  if (values.length === 0) return '';
  // JSON, such as a message's or a history entry's, has its properties' names in the value.
  if ([text, ...values].some((part) => String(part).search(redact) >= 0)) return ' -- [hidden]';
  const shown = values.map((value) =>
    typeof value === 'string' && value.length > MAX_VALUE_LENGTH
      ? `${value.slice(0, MAX_VALUE_LENGTH)}…`
      : value,
  );
  return ` -- ${JSON.stringify(shown)}`;
}
