import { DomainError } from '@desk/contracts';

export class ImportError extends DomainError<
  'NOT_FOUND' | 'IMPORT_IN_USE' | 'IMPORT_NOT_RECORDED' | 'IMPORT_OVERTAKEN'
> {
  override readonly name = 'ImportError';
}
