import fc from 'fast-check';
import { IdentityMap } from './identity-map.js';
import { Tracked } from './tracked.js';

const model: any = { name: 'Thing', key: [], fields: [] };
model.family = model;

it('agrees with a plain list, however late it files and however many gaps it has', () => {
  const step = fc.tuple(
    fc.constantFrom('append', 'put', 'rekey', 'delete', 'find'),
    fc.nat(7),
    fc.nat(),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
      const map = new IdentityMap();
      const everyone: Tracked[] = [];
      const members = new Map<Tracked, string>();
      const holderOf = (key: string) => [...members].find(([, its]) => its === key)?.[0];
      for (const [action, number, pick] of steps) {
        const key = String(number);
        const fresh = new Tracked(
          model,
          {},
          undefined,
          true,
          undefined,
          everyone.length,
          undefined,
        );
        const chosen = ['rekey', 'delete'].includes(action)
          ? everyone[pick % everyone.length]
          : undefined;
        const tracked = chosen ?? fresh;
        everyone.push(fresh);
        if (action === 'find') expect(map.find(model, key)).toBe(holderOf(key));
        else if (action === 'delete') {
          map.delete(tracked);
          members.delete(tracked);
        } else if ((holderOf(key) ?? tracked) !== tracked)
          expect(() => map.put(tracked, key)).toThrow(/already tracks/);
        else {
          map[action === 'append' ? 'append' : 'put'](tracked, key);
          members.set(tracked, key);
        }

        const positions = (list: Tracked[]) => list.map(({ position }) => position);
        expect(positions(map.all())).toEqual(positions([...members.keys()]));
        expect(everyone.filter((one) => map.has(one) !== members.has(one))).toEqual([]);
        expect(map.hasAny(model)).toBe(members.size > 0);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
