import { invalidOption } from '@ambit/core/internal';
import { AmbitError, type User } from 'ambit-uow';
import type { Middleware } from '../dispatch/middleware.js';

type Rule<Message> = (user: User, message: Message) => boolean | Promise<boolean>;

/** Who may send a message: anyone at all, a user with one of these roles, or one that a rule allows. */
export type Policy<Message = object> = 'anyone' | readonly string[] | Rule<Message>;

export function checkPolicy(policy: unknown): void {
  if (policy === undefined || policy === 'anyone' || typeof policy === 'function') return;
  if (Array.isArray(policy) && policy.every((role) => typeof role === 'string')) return;
  throw invalidOption('authorize', policy, "'anyone', an array of roles, or a function");
}

export function authorization(
  name: string,
  policy: Exclude<Policy, 'anyone'>,
  currentUser: () => User | undefined,
): Middleware {
  const allows: Rule<object> =
    typeof policy === 'function'
      ? policy
      : ({ roles }) => Array.isArray(roles) && policy.some((role) => roles.includes(role));
  const advice = typeof policy === 'function' ? '' : ` It needs the role ${policy.join(' or ')}.`;

  return (next) => async (message, scoped) => {
    const user = currentUser();
    if (!user) {
      const problem = `${name} needs a user. Sign in, or send it in \`ambit.request(work, { user })\`.`;
      throw new AmbitError('UNAUTHENTICATED', problem);
    }
    if ((await allows(user, message)) !== true) {
      throw new AmbitError('FORBIDDEN', `This user may not send ${name}.${advice}`);
    }
    return next(message, scoped);
  };
}
