import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { Server, type CustomTransportStrategy } from '@nestjs/microservices';
import { isObservable, lastValueFrom, throwError, type Observable } from 'rxjs';
import { topicNames, type TopicName } from '#events';
import type { Delivery } from './definition.js';

/** Nest would replace a handler's error with "Internal server error", and a dead letter needs the reason. */
@Catch()
export class PassErrorsOn implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/** Nest's transport over the log: the pattern of an `@EventPattern` is a topic. */
export class TopicServer extends Server implements CustomTransportStrategy {
  override readonly propagatesEventHandlerErrors = true;

  constructor(private readonly subscribe: (topics: TopicName[]) => Promise<void>) {
    super();
  }

  listen(done: (error?: unknown) => void): void {
    const patterns = [...this.messageHandlers.keys()] as TopicName[];
    const unknown = patterns.find((pattern) => !topicNames.includes(pattern));
    if (unknown) return done(new Error(`@EventPattern('${unknown}') names no topic`));
    this.subscribe(patterns).then(() => done(), done);
  }

  hears(topic: TopicName): boolean {
    return this.messageHandlers.has(topic);
  }

  async dispatch(event: unknown, delivery: Delivery): Promise<void> {
    const result: unknown = await this.messageHandlers.get(delivery.topic)?.(event, delivery);
    if (isObservable(result)) await lastValueFrom(result, { defaultValue: undefined });
  }

  /** The subscription is stopped earlier, while the providers can still finish their work. */
  close(): void {}

  on(): never {
    throw new Error('The log transport has no events of its own');
  }

  unwrap(): never {
    throw new Error('Use ServiceContext to reach the log');
  }
}
