import { applyDecorators, HttpCode, SetMetadata } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import type { Role } from '@desk/identity/contracts';

export const OPEN_TO_ANYONE = Symbol('open to anyone');

interface RouteOptions {
  /** The pipeline checks the role. This one is for the reference, and a test holds it true. */
  readonly role: Role | 'anyone';
  readonly status?: number;
  /** The schema of a JSON answer, or the media type of another. */
  readonly gives?: z.ZodType | string;
}

/** Sets a route's status, and describes it in the reference. */
export function Route(summary: string, { role, gives, status }: RouteOptions): MethodDecorator {
  const answer = { status: status ?? (gives ? 200 : 204), description: 'Success' };
  const content = {
    'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
  };
  return applyDecorators(
    HttpCode(answer.status),
    role === 'anyone' ? SetMetadata(OPEN_TO_ANYONE, true) : ApiBearerAuth(),
    ApiOperation({ summary, description: `Role: ${role}` }),
    ApiExtension('x-role', role),
    ApiResponse(
      typeof gives === 'string'
        ? { ...answer, content: { [gives]: { schema: { type: 'string' } } } }
        : { ...answer, standardSchema: gives },
    ),
    ApiResponse({ status: 'default', description: 'Problem details (RFC 9457)', content }),
  );
}
