import { Module, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import helmet from 'helmet';
import { ServiceModule } from '#service';
import { FeedsController } from './feeds.controller.js';
import { Monitor } from './monitor.js';
import { PublisherService } from './publisher.service.js';
import { TopicWriter } from './topic-writer.js';
import { TopicsController } from './topics.controller.js';

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: { defaultSrc: ["'none'"], styleSrc: ["'unsafe-inline'"], frameAncestors: ["'none'"] },
  },
  crossOriginResourcePolicy: { policy: 'cross-origin' },
  // TLS ends at a proxy, whose choice this is.
  strictTransportSecurity: false,
});

/** Web apps on other sites read the feeds. The orders are for the depot. */
function shareFeeds(request: Request, response: Response, next: NextFunction): void {
  if (/\.(pb|json|zip)$/.test(request.path)) response.setHeader('access-control-allow-origin', '*');
  next();
}

@Module({
  imports: [ServiceModule.forRoot({ name: 'publisher', role: 'replica' })],
  controllers: [TopicsController, FeedsController],
  providers: [PublisherService, Monitor, TopicWriter],
})
export class PublisherModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(securityHeaders, shareFeeds).forRoutes('/');
  }
}
