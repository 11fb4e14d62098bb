export const ORDER_STATUSES = ['placed', 'confirmed', 'shipped', 'cancelled', 'expired'] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

/** The statuses of the orders that count as sales. */
export const SOLD: readonly OrderStatus[] = ['placed', 'confirmed', 'shipped'];

/** An order placed at the desk reserves stock. An imported one is history, and reserves none. */
export type OrderOrigin = 'desk' | 'import';

export const ORDER_ACTIONS = ['amend', 'confirm', 'cancel', 'ship'] as const;
export type OrderAction = (typeof ORDER_ACTIONS)[number];

/** What can still be done to an order. */
export function actionsOf(order: { status: OrderStatus; origin: OrderOrigin }): OrderAction[] {
  if (order.status !== 'placed' && order.status !== 'confirmed') return [];
  return ORDER_ACTIONS.filter(
    (action) =>
      (action !== 'amend' || order.origin === 'desk') &&
      (action !== 'confirm' || order.status === 'placed'),
  );
}
