import { Repository } from 'ambit-uow/domain';
import type { Pass } from './pass.js';

/** Every pass, by the digest of its token. */
export abstract class Passes extends Repository<Pass, string> {}
