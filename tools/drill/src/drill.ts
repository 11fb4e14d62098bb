import { audit, type Findings } from './audit.js';
import { DeskClient } from './desk-client.js';
import { Faults } from './faults.js';
import { addProducts, sendOrders } from './orders.js';
import { withRig } from './rig.js';
import { SAFEGUARDS, type Safeguard } from './safeguards.js';
import { until } from './wait.js';

const BASE_TIMEOUT = 240_000;
const TIMEOUT_PER_ORDER = 200;

// What is left then are the orders' expiries, days away.
const PENDING = "select from graphile_worker.jobs where run_at < now() + interval '1 day' limit 1";

export interface Plan {
  readonly seed: number;
  readonly orders: number;
  readonly without: Safeguard | undefined;
}

export interface Report extends Plan {
  readonly seconds: number;
  readonly acknowledged: number;
  readonly cancelled: number;
  readonly repeats: number;
  readonly faults: Readonly<Record<string, number>>;
  readonly findings: Findings;
  readonly passed: boolean;
}

/** Sends orders through faults, lets the workers finish, and audits the database. */
export function drill(bundles: string, plan: Plan): Promise<Report> {
  const { seed, orders, without } = plan;
  return withRig(bundles, BASE_TIMEOUT + orders * TIMEOUT_PER_ORDER, async (rig) => {
    const client = new DeskClient(rig);
    await client.signUp();
    if (without) await rig.sql(SAFEGUARDS[without]);
    await Promise.all([rig.apis[1], ...rig.workers].map((each) => each.start()));
    await addProducts(client, orders);

    const start = performance.now();
    const faults = new Faults(rig, seed, orders);
    const outcomes = await sendOrders(client, plan, faults.pace);
    await faults.over;
    await until(rig.signal, async () => (await rig.sql(PENDING)).length === 0);

    const findings = {
      ...(await audit(rig, outcomes)),
      'each kind of fault struck': Object.keys(faults.struck).filter(
        (name) => !faults.struck[name],
      ),
    };
    return {
      ...plan,
      seconds: Math.round((performance.now() - start) / 1000),
      acknowledged: outcomes.filter(({ ids }) => ids.length > 0).length,
      cancelled: outcomes.filter(({ cancelled }) => cancelled).length,
      repeats: client.repeats,
      faults: faults.struck,
      findings,
      passed: Object.values(findings).every((breaches) => breaches.length === 0),
    };
  });
}
