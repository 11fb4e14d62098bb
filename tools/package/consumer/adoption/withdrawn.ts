import { EventsHandler } from '@nestjs/cqrs';
import { InUnit } from 'ambit-uow/nestjs';
import { NotesService } from './notes.service.js';

export class Withdrawn {
  constructor(readonly amount: number) {}
}

/** Runs inside the command's unit, and not again on the bus. */
@EventsHandler(Withdrawn)
@InUnit()
export class NoteLargeWithdrawal {
  constructor(private readonly notes: NotesService) {}

  async handle({ amount }: Withdrawn): Promise<void> {
    if (amount > 20) await this.notes.write('large');
  }
}

/** A plain handler, which the bus calls after the commit. */
@EventsHandler(Withdrawn)
export class Statement {
  readonly amounts: number[] = [];

  handle({ amount }: Withdrawn): void {
    this.amounts.push(amount);
  }
}
