import * as cqrs from '@nestjs/cqrs';

/**
 * Before version 11, `@nestjs/cqrs` has no request-scoped handlers, and its buses take a handler's
 * class or instance in place of Nest's provider.
 */
export const IS_CQRS_10 = !('AsyncContext' in cqrs);
