import {
  createParamDecorator,
  ForbiddenException,
  Injectable,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import { Access, isCrossSite, type Caller } from './access.js';

function responseOf(context: ExecutionContext): Response<unknown, { caller: Caller }> {
  return context.switchToHttp().getResponse();
}

export const Who = createParamDecorator((_data: unknown, context: ExecutionContext) => responseOf(context).locals.caller);

/** Viewers may read. Every other method needs an operator, so a new route is closed to viewers from the start. */
@Injectable()
export class CallerGuard implements CanActivate {
  constructor(private readonly access: Access) {}

  canActivate(context: ExecutionContext): boolean {
    const { headers, method } = context.switchToHttp().getRequest<Request>();
    const response = responseOf(context);
    if (isCrossSite(headers)) throw new ForbiddenException('The console does not answer requests from other sites.');
    const caller = this.access.findCaller(headers);
    if (!caller) {
      response.setHeader('www-authenticate', 'Bearer');
      throw new UnauthorizedException('Send a viewer or operator token, as "Authorization: Bearer TOKEN".');
    }
    if (method !== 'GET' && method !== 'HEAD' && caller.role !== 'operator') {
      const advice = 'Without tokens, commands are taken on loopback only. Set STOPGAP_OPERATOR_TOKENS.';
      throw new ForbiddenException(this.access.usesTokens ? 'A viewer can give no command.' : advice);
    }
    response.locals.caller = caller;
    return true;
  }
}
