import { SetMetadata } from '@nestjs/common';

export const IN_UNIT = 'ambit:in-unit';

/**
 * Runs an events handler inside the unit that raised the event. Its failure rolls that back.
 *
 * @example
 * ```ts
 * @EventsHandler(OrderPlaced)
 * @InUnit()
 * class ReserveStock {}
 * ```
 */
export function InUnit(): ClassDecorator {
  return SetMetadata(IN_UNIT, true);
}
