import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import express, { type RequestHandler } from 'express';
import helmet from 'helmet';
import { ORDERS_STYLE } from '#publishing';
import type { BaseMapSettings } from '#settings';
import type { Access } from './access.js';

/** Found from the package's root, which is the same whether this file runs from its source or from dist. */
const PAGE_FOLDER = join(dirname(createRequire(import.meta.url).resolve('stopgap/package.json')), 'dist/apps/console/public');

/** The page runs its own script and no other, and no string can become markup. Printed orders have their style inline. */
function contentPolicy(baseMap: BaseMapSettings | undefined): Record<string, string[]> {
  const mapUrls = [baseMap?.tiles, baseMap?.style, ...(baseMap?.origins ?? [])].filter((url) => url !== undefined);
  const mapOrigins = mapUrls.map((url) => new URL(url).origin);
  return {
    'default-src': ["'none'"],
    'script-src': ["'self'"],
    'worker-src': ["'self'"],
    'style-src': ["'self'", `'sha256-${createHash('sha256').update(ORDERS_STYLE).digest('base64')}'`],
    'img-src': ["'self'", 'data:', 'blob:', ...mapOrigins],
    'connect-src': ["'self'", ...mapOrigins],
    'base-uri': ["'none'"],
    'form-action': ["'none'"],
    'frame-ancestors': ["'none'"],
    'require-trusted-types-for': ["'script'"],
    'trusted-types': ['stopgap-map'],
  };
}

/** What every request passes through before it reaches a controller, in order. */
export function middlewareFor(access: Access, baseMap: BaseMapSettings | undefined): RequestHandler[] {
  const securityHeaders = helmet({
    contentSecurityPolicy: { useDefaults: false, directives: contentPolicy(baseMap) },
    xFrameOptions: { action: 'deny' },
    // Tile servers tell their clients apart by the referrer's origin.
    referrerPolicy: { policy: 'strict-origin' },
    // TLS, where there is any, belongs to a proxy.
    strictTransportSecurity: false,
  });
  const checkHost: RequestHandler = (request, response, next) => {
    response.setHeader('cache-control', 'private, no-cache');
    if (access.acceptsHost(request.headers)) return next();
    const message = 'The console does not answer to this host name. If it is yours, add it to console.allowedHosts.';
    response.status(421).json({ statusCode: 421, message });
  };
  return [securityHeaders, checkHost, express.json({ limit: '100kb' }), express.static(PAGE_FOLDER)];
}
