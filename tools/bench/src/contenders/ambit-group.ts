import { openAmbit, orderPlacer } from './ambit-shop.js';
import { compete } from './contender.js';

// No lock in the handler: the commands that want the same products commit together.
compete(async (url) => {
  const ambit = await openAmbit(url);
  const place = orderPlacer(ambit);
  return { hot: (basket) => ambit.run(() => place(basket), { retry: 10, group: true }) };
});
