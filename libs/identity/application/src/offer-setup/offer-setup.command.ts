import { Command } from '@nestjs/cqrs';

/** Gives a token that makes its holder the first admin, or nothing once there is a user. */
export class OfferSetup extends Command<string | undefined> {}
