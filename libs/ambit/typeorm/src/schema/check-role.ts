import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import type { Mapping } from '../mapping/read-mapping.js';
import { textArray } from '../values/to-text.js';

const BYPASSES = `
  select current_user, r.rolsuper or r.rolbypassrls,
         (select string_agg(name, ', ') from unnest($1::text[]) name join pg_class c on c.oid = to_regclass(name)
           where c.relrowsecurity and not row_security_active(c.oid))
    from pg_roles r where r.rolname = current_user`;

/** Refuses a role to which row-level security does not apply. */
export function roleCheck({ tables }: Mapping): Step {
  return {
    text: BYPASSES,
    values: [textArray(tables.map(({ name }) => name))],
    take({ rows }) {
      const [role, privileged, owned] = rows[0] ?? [];
      if (privileged !== 't' && !owned) return;
      const reason =
        privileged === 't'
          ? 'is a superuser or has BYPASSRLS. Connect as a role that has neither'
          : `owns ${owned}. Connect as another role, or use FORCE ROW LEVEL SECURITY`;
      throw new AmbitError(
        'INVALID_OPTION',
        `\`rowLevelSecurity\` would protect nothing, since the role ${role} ${reason}.`,
      );
    },
  };
}
