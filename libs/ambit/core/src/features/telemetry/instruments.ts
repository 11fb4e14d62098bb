import type { Meter } from './open-telemetry-api.js';

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

type Counter = ReturnType<Meter['createCounter']>;
type Histogram = ReturnType<Meter['createHistogram']>;

export type Instruments = Record<'message' | 'unit' | 'roundTrip' | 'poolWait', Histogram> &
  Record<'statements' | 'conflicts' | 'retries' | 'warnings', Counter>;

export function createInstruments(meter: Meter): Instruments {
  const advice = { explicitBucketBoundaries: SECONDS };
  const time = (name: string, description: string): Histogram =>
    meter.createHistogram(name, { description, unit: 's', advice });
  const count = (name: string, description: string): Counter =>
    meter.createCounter(name, { description });
  return {
    message: time('ambit.message.duration', 'Commands, queries and durable messages'),
    unit: time('ambit.unit.duration', 'Attempts of units, and read scopes'),
    roundTrip: time('ambit.round_trip.duration', 'Round trips to a database'),
    poolWait: time('ambit.pool.wait', 'Waits for a connection'),
    statements: count('ambit.statements', 'Statements sent'),
    conflicts: count('ambit.conflicts', 'Attempts that ended in a conflict'),
    retries: count('ambit.retries', 'Attempts that were followed by another'),
    warnings: count('ambit.warnings', 'Warnings about a unit or a read scope'),
  };
}
