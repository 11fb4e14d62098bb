import type { Session } from '../../port/store.js';

const FORESEEN = ['pinned', 'load', 'generateKeys', 'commit', 'end'] as const;

type Foreseen = Pick<Session, (typeof FORESEEN)[number]> & { leave(): void };

/**
 * The session of a unit that may join a group. A group serves only the calls listed here. Any other,
 * including one that the port gains later, makes the unit leave and use its own session.
 */
export function memberSession(own: Session, member: Foreseen): Session {
  return new Proxy(own, {
    get(_, name) {
      const target = (FORESEEN as readonly unknown[]).includes(name) ? member : own;
      const value: unknown = Reflect.get(target, name);
      if (typeof value !== 'function') return value;
      return (...args: unknown[]): unknown => {
        if (target === own) member.leave();
        return value.apply(target, args);
      };
    },
  });
}
