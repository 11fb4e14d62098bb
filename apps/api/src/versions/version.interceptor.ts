import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { Request } from 'express';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { taxPolicy } from '@desk/composition';
import { NoTax, TaxByCountry, type TaxPolicy } from '@desk/sales/domain';
import { TAX_RATES } from './tax-rates.js';

/** All that differs between the versions. */
const POLICIES = new Map<string, TaxPolicy>([
  ['1', new NoTax()],
  ['2', new TaxByCountry(TAX_RATES)],
]);

export const VERSIONS = [...POLICIES.keys()];

/** The version in the route that matched, such as `1`. */
export function versionOf(request: Request): string {
  return /^\/v(\d+)\//.exec(request.route.path)?.[1] ?? '';
}

/** Hands the version's policy to the request scope, where the shared handlers find it. */
@Injectable()
export class VersionInterceptor implements NestInterceptor {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  intercept(context: ExecutionContext, next: CallHandler): ReturnType<CallHandler['handle']> {
    const policy = POLICIES.get(versionOf(context.switchToHttp().getRequest()));
    if (policy) this.ambit.currentRequest().provide(taxPolicy, policy);
    return next.handle();
  }
}
