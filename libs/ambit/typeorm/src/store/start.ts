import type { DataSource } from 'typeorm';
import type { Step } from '../connection/step.js';
import type { Lender } from '../connection/lender.js';
import type { Mapping } from '../mapping/read-mapping.js';
import { roleCheck } from '../schema/check-role.js';
import type { Schema } from '../schema/schema.js';
import { sendAlone } from '../session/send-alone.js';
import { learnDecimalPoint } from '../values/money.js';
import { useParsers } from '../values/parsers.js';
import { keepSharing } from './keep-sharing.js';

export interface StartUp {
  readonly mapping: Mapping;
  readonly schema: Schema;
  readonly rowLevelSecurity: boolean;
  /** Whether the mapping is already in use, and so cannot change. */
  readonly perTenant?: boolean;
}

/** Readies one database: migrates it, checks the role and reads the catalog. It closes the lender if that fails. */
export async function start(
  lender: Lender,
  { mapping, schema, rowLevelSecurity, perTenant }: StartUp,
  migrate?: () => Promise<void>,
): Promise<void> {
  try {
    await migrate?.();
    if (!perTenant) await keepSharing(mapping, schema, lender);
    const steps = [
      ...(rowLevelSecurity ? [roleCheck(mapping)] : []),
      ...(schema.isComplete ? [] : [schema.inspection()]),
      ...moneySteps(mapping.dataSource),
    ];
    const [reply] = steps.length > 0 ? await sendAlone({ lender, schema }, steps) : [];
    if (reply?.types) useParsers(mapping.dataSource, reply.types);
    schema.refuseUnversionable();
  } catch (error) {
    await lender.close();
    throw error;
  }
}

function moneySteps(dataSource: DataSource): Step[] {
  const columns = dataSource.entityMetadatas.flatMap((entity) => entity.columns);
  if (!columns.some(({ type }) => type === 'money')) return [];
  return [
    {
      text: 'select 0.5::money',
      take: ({ rows }) => learnDecimalPoint(dataSource, rows[0]?.[0] ?? ''),
    },
  ];
}
