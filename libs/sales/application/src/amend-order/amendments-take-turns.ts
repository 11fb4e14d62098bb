import type { Ambit } from 'ambit-uow';
import { InjectAmbit, PipelineBehaviour, type Behaviour, type Call } from 'ambit-uow/nestjs';
import { AmendOrder } from './amend-order.command.js';

/**
 * An amendment that read the order before another's commit, and the stock after it, would be refused
 * for stock that its order already holds. A row lock on the order would deadlock with a cancellation,
 * whose commit locks the products first.
 */
@PipelineBehaviour({ before: 'handler', messages: [AmendOrder] })
export class AmendmentsTakeTurns implements Behaviour<AmendOrder> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async handle({ message }: Call<AmendOrder>, next: () => Promise<void>): Promise<void> {
    await this.ambit.current().lock(`amend order ${message.orderId}`);
    return next();
  }
}
