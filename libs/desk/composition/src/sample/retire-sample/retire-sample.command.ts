import { Command } from '@nestjs/cqrs';

/**
 * Makes way for real data, for good. The sample and every order that has one of its customers or
 * products move to an archive. Gives whether there was a sample to move.
 */
export class RetireSample extends Command<boolean> {}
