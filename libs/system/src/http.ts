import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '#files';
import type { Health, Metrics } from '#service';

/** By the name of the service. */
type Healths = ReadonlyMap<string, Health>;

/** Longer than load balancers keep an idle connection, mostly 60 seconds. One that the server closes first can lose a request. */
const KEEP_ALIVE_MS = 75_000;

export function sendJson(response: ServerResponse, status: number, body: object): void {
  const retry = status === 503 ? { 'retry-after': '2' } : {};
  response
    .writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store', ...retry })
    .end(JSON.stringify(body));
}

const pathOf = (request: IncomingMessage): string => (request.url ?? '').split('?', 1)[0];

/** Answers /livez and /readyz, and gives false for any other path. @nestjs/terminus would change their bodies. */
export function answerProbe(request: IncomingMessage, response: ServerResponse, healths: Healths): boolean {
  const path = pathOf(request);
  if (path !== '/livez' && path !== '/readyz') return false;
  const isWell = [...healths.values()].every((each) => (path === '/livez' ? each.status !== 'failing' : each.readiness.isReady));
  sendJson(
    response,
    isWell ? 200 : 503,
    Object.fromEntries([...healths].map(([name, { readiness }]) => [name, readiness.state])),
  );
  return true;
}

export function createMonitoringServer(metrics: Metrics, healths: Healths): Server {
  return createServer((request, response) => {
    if (answerProbe(request, response, healths)) return;
    if (pathOf(request) !== '/metrics') return sendJson(response, 404, { error: 'Try /livez, /readyz or /metrics' });
    metrics.render().then(
      (text) => response.writeHead(200, { 'content-type': metrics.registry.contentType }).end(text),
      (error: Error) => sendJson(response, 500, { error: error.message }),
    );
  });
}

/** Gives the server's base URL. `name` is the section of `http` in the settings that the address comes from. */
export async function listen(server: Server, name: string, host: string, port: number): Promise<string> {
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  try {
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'another program has that port' : message;
    throw new InputError(
      `Cannot listen on ${host}:${port}: ${cause}. Set http.${name} in the settings, or STOPGAP_HTTP__${name.toUpperCase()}__PORT.`,
    );
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`;
}
