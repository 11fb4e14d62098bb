import { Command } from '@nestjs/cqrs';

/** Puts the sample into a desk that has never held data. Any other desk is left as it is. */
export class AddSample extends Command<void> {}
