import { EntitySchema } from 'typeorm';
import { User } from '@desk/identity/domain';

export const userSchema = new EntitySchema<User>({
  name: 'User',
  target: User,
  schema: 'identity',
  tableName: 'users',
  columns: {
    id: { type: 'text', primary: true },
    email: { type: 'text' },
    name: { type: 'text' },
    role: { type: 'text' },
    passwordHash: { name: 'password_hash', type: 'text', nullable: true },
    disabled: { type: 'boolean' },
    generation: { type: 'integer' },
    linkId: { name: 'link_id', type: 'text', nullable: true },
    version: { type: 'integer', version: true },
  },
  uniques: [{ name: 'users_email', columns: ['email'] }],
});
