import type { ComponentProps, ReactNode } from 'react';
import { ROLES, type Role } from '../api/shapes.js';
import { Select } from '../ui/fields.js';

const LABELS: Record<Role, string> = {
  viewer: 'Viewer: reads and exports',
  clerk: 'Clerk: also orders and stock',
  admin: 'Admin: also imports and users',
};

export const ROLE_OPTIONS = ROLES.map((role) => [role, LABELS[role]] as const);

export function RoleSelect(props: Omit<ComponentProps<typeof Select>, 'label'>): ReactNode {
  return (
    <Select label="Role" name="role" {...props}>
      {ROLES.map((role) => (
        <option key={role} value={role}>
          {LABELS[role]}
        </option>
      ))}
    </Select>
  );
}
