import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { historyOf, type HistoryChange } from 'ambit-uow/outbox';
import type { EditChange, EditPage, EditSearch, OrderEdits } from '@desk/sales/application';
import { Order } from '@desk/sales/domain';

@Injectable()
export class AuditedOrderEdits implements OrderEdits {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async list({ orderId, limit, after }: EditSearch): Promise<EditPage> {
    const found = await historyOf(this.ambit).of(Order, orderId, {
      limit: limit + 1,
      before: after,
    });
    const entries = found.slice(0, limit);
    return {
      items: entries.map(({ at, user = null, name = null, changes }) => ({
        at,
        // A delayed command runs as the user who caused it, but nobody chose to let an order expire.
        userId: name === 'ExpireOrder' ? null : user,
        command: name,
        changes: changes.map(toChange),
      })),
      next: found.length > limit ? (entries.at(-1)?.id ?? null) : null,
    };
  }
}

function toChange({ kind, type, key, fields }: HistoryChange): EditChange {
  return {
    kind,
    line: type === 'OrderLine' ? (key as { position: number }).position : null,
    fields: Object.fromEntries(
      Object.entries(fields).map(([name, { from = null, to = null }]) => [name, { from, to }]),
    ),
  };
}
