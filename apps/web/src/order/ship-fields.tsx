import { useState, type ReactNode } from 'react';
import type { DeskFacts, Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { counted, formatAmount } from '../format/numbers.js';
import { Field } from '../ui/fields.js';
import { Loaded } from '../ui/states.js';

interface Rate {
  readonly carrier: string;
  readonly price: string | null;
  readonly days: number | null;
  readonly error: string | null;
}

export function ShipFields({ order }: { order: Order }): ReactNode {
  const [carrier, setCarrier] = useState('');
  const [tracking, setTracking] = useState('');
  const desk = useData<DeskFacts>('/desk');
  return (
    <>
      <Field
        label="Carrier"
        hint="Optional, unless there is a tracking number"
        required={tracking.trim() !== ''}
        name="carrier"
        value={carrier}
        onChange={(event) => setCarrier(event.target.value)}
      />
      {Boolean(desk.data?.carriers.length) && (
        <Rates order={order} carrier={carrier} onPick={setCarrier} />
      )}
      <Field
        label="Tracking number"
        hint="Optional"
        name="trackingNumber"
        value={tracking}
        onChange={(event) => setTracking(event.target.value)}
        autoComplete="off"
      />
    </>
  );
}

function Rates(props: {
  order: Order;
  carrier: string;
  onPick: (carrier: string) => void;
}): ReactNode {
  const rates = useData<{ items: Rate[] }>(path`/orders/${props.order.id}/rates`);
  return (
    <Loaded query={rates}>
      {({ items }) => (
        <div className="rates" role="group" aria-label="Rates">
          {items.map(({ carrier, price, days, error }) => (
            <button
              key={carrier}
              type="button"
              className="button"
              aria-pressed={carrier === props.carrier}
              onClick={() => props.onPick(carrier)}
            >
              {carrier}
              <small>
                {price === null || days === null
                  ? error
                  : `${formatAmount(price)} · ${counted(days, 'day')}`}
              </small>
            </button>
          ))}
        </div>
      )}
    </Loaded>
  );
}
