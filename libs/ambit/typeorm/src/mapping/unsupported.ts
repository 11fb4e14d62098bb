import { AmbitError } from 'ambit-uow';

/** @param subject A class, or `Class.property`. */
export function unsupported(subject: string, problem: string, cause?: unknown): AmbitError {
  const aggregate = subject.split('.')[0];
  return new AmbitError('UNSUPPORTED_MAPPING', `${subject} ${problem}`, { aggregate, cause });
}
