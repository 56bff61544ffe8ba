import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { json, type NextFunction, type Request, type Response } from 'express';
import helmet from 'helmet';
import type { ServiceContext } from '#service';
import type { BaseMapSettings } from '#settings';
import { Access } from './access.js';

/** Found from the package's root, which is the same whether this file runs from its source or from dist. */
const PAGE_FOLDER = join(dirname(createRequire(import.meta.url).resolve('stopgap/package.json')), 'dist/apps/console/public');

/** The page runs its own script and no other, and no string can become markup. */
function contentPolicy(baseMap: BaseMapSettings | undefined): Record<string, string[]> {
  const mapUrls = [baseMap?.tiles, baseMap?.style, ...(baseMap?.origins ?? [])].filter((url) => url !== undefined);
  const mapOrigins = mapUrls.map((url) => new URL(url).origin);
  return {
    'default-src': ["'none'"],
    'script-src': ["'self'"],
    'worker-src': ["'self'"],
    'style-src': ["'self'"],
    'img-src': ["'self'", 'data:', 'blob:', ...mapOrigins],
    'connect-src': ["'self'", ...mapOrigins],
    'base-uri': ["'none'"],
    'form-action': ["'none'"],
    'frame-ancestors': ["'none'"],
    'require-trusted-types-for': ["'script'"],
    'trusted-types': ['stopgap-map'],
  };
}

export function configureHttp(app: NestExpressApplication, { settings, logger }: ServiceContext): void {
  const access = app.get(Access);
  if (access.isReadOnly) logger.warn('The console takes no commands. Set STOPGAP_OPERATOR_TOKENS to allow them.');
  app.use(
    helmet({
      contentSecurityPolicy: { useDefaults: false, directives: contentPolicy(settings.console.baseMap) },
      xFrameOptions: { action: 'deny' },
      // Tile servers tell their clients apart by the referrer's origin.
      referrerPolicy: { policy: 'strict-origin' },
      // TLS, where there is any, belongs to a proxy.
      strictTransportSecurity: false,
    }),
  );
  app.use((request: Request, response: Response, next: NextFunction) => {
    response.setHeader('cache-control', 'private, no-cache');
    if (access.acceptsHost(request.headers)) return next();
    const message = 'The console does not answer to this host name. If it is yours, add it to console.allowedHosts.';
    response.status(421).json({ statusCode: 421, message });
  });
  app.use(json({ limit: '100kb' }));
  app.useStaticAssets(PAGE_FOLDER);
}
