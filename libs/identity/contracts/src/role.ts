/** Each role includes those before it. */
export const ROLES = ['viewer', 'clerk', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** The role and those that it includes, so that a rule need name only the lowest. */
export function rolesOf(role: Role): Role[] {
  return ROLES.slice(0, ROLES.indexOf(role) + 1);
}
