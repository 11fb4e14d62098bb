import { AmbitError } from 'ambit-uow';
import { DomainError } from '@desk/contracts';
import { readBack } from './problem.js';
import { toProblem } from './to-problem.js';

describe('the answer to a failure', () => {
  it.each([
    [new Error('secret'), 500, 'INTERNAL'],
    [Object.assign(new Error('secret'), { code: 'ENOENT' }), 500, 'INTERNAL'],
    [new AmbitError('INVALID_QUERY', 'secret'), 500, 'INTERNAL'],
    [new AmbitError('DATABASE', 'secret'), 500, 'INTERNAL'],
    [new AmbitError('CONSTRAINT', 'secret', { sqlState: '23514' }), 500, 'INTERNAL'],
    [new AmbitError('CONSTRAINT', 'secret', { sqlState: '23505' }), 409, 'CONFLICT'],
    [new AmbitError('CONSTRAINT', 'secret', { sqlState: '23503' }), 409, 'CONFLICT'],
    [new AmbitError('POOL_EXHAUSTED', 'secret'), 503, 'UNAVAILABLE'],
    [new AmbitError('COMMIT_UNKNOWN', 'secret'), 500, 'COMMIT_UNKNOWN'],
  ])('gives nothing of %p away', (error, status, code) => {
    const details = toProblem(error).details();
    expect(details).toMatchObject({ status, code });
    expect(JSON.stringify(details)).not.toContain('secret');
  });

  it('is a 422 for the domain error of a context that the API does not know', () => {
    class BillingError extends DomainError {}
    expect(
      toProblem(new BillingError('OVERDUE', 'It is late.', { days: 3 })).details(),
    ).toMatchObject({
      status: 422,
      code: 'OVERDUE',
      detail: 'It is late.',
      days: 3,
    });
  });

  it('does not invite a repeat of what has been saved', async () => {
    const lost = Promise.reject(new AmbitError('CONNECTION', 'lost'));
    expect(await readBack(lost, 'order A1').catch(toProblem)).toMatchObject({
      status: 500,
      code: 'SAVED_BUT_UNREAD',
    });
  });
});
