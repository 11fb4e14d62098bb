import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { AmendForm } from './amend-form.js';

export function AmendPage(): ReactNode {
  const { id = '' } = useParams();
  const order = useData<Order>(path`/orders/${id}`);
  return (
    <Page
      title={`Amend order ${id}`}
      lead={order.data?.customerName}
      back={{ to: path`/orders/${id}`, label: 'Order' }}
    >
      <Loaded query={order}>{(opened) => <AmendForm opened={opened} />}</Loaded>
    </Page>
  );
}
