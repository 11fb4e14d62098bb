import { EntitySchema } from 'typeorm';
import { Pass } from '@desk/identity/domain';

export const passSchema = new EntitySchema<Pass>({
  name: 'Pass',
  target: Pass,
  schema: 'identity',
  tableName: 'passes',
  columns: {
    id: { type: 'text', primary: true },
    purpose: { type: 'text' },
    userId: { name: 'user_id', type: 'text', nullable: true },
    generation: { type: 'integer', nullable: true },
    issuerId: { name: 'issuer_id', type: 'text', nullable: true },
    expiresAt: { name: 'expires_at', type: 'timestamptz', precision: 3 },
    version: { type: 'integer', version: true },
  },
  foreignKeys: [
    { name: 'passes_user', target: 'User', columnNames: ['userId'], referencedColumnNames: ['id'] },
  ],
  indices: [{ name: 'passes_by_expiry', columns: ['expiresAt'] }],
});
