import helmet from 'helmet';
import type { NextFunction, Request, Response } from 'express';
import type { ServiceDefinition } from '#service';
import { TopicsController } from './topics.controller.js';
import { FeedsController } from './feeds.controller.js';
import { Monitor } from './monitor.js';
import { Publisher } from './publisher.js';
import { TopicWriter } from './topic-writer.js';

export const service: ServiceDefinition = {
  name: 'publisher',
  role: 'replica',
  controllers: [TopicsController, FeedsController],
  providers: [Publisher, Monitor, TopicWriter],
  configureHttp(app) {
    const directives = { defaultSrc: ["'none'"], styleSrc: ["'unsafe-inline'"], frameAncestors: ["'none'"] };
    app.use(
      helmet({
        contentSecurityPolicy: { useDefaults: false, directives },
        crossOriginResourcePolicy: { policy: 'cross-origin' },
        // TLS ends at a proxy, whose choice this is.
        strictTransportSecurity: false,
      }),
    );
    // Web apps on other sites read the feeds. The orders are for the depot.
    app.use((request: Request, response: Response, next: NextFunction) => {
      if (/\.(pb|json|zip)$/.test(request.path)) response.setHeader('access-control-allow-origin', '*');
      next();
    });
  },
};
