import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';

/** Sets the proxy variables to these and no others, until the test ends. */
export function useProxies(variables: Record<string, string>): void {
  for (const name of ['HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY'].flatMap((name) => [name, name.toLowerCase()])) {
    vi.stubEnv(name, variables[name]);
  }
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A proxy on loopback that forwards plain HTTP to loopback and refuses tunnels. `seen` has the first line of each request. */
export async function startProxy(login?: string): Promise<{ address: string; seen: string[] }> {
  const seen: string[] = [];
  const server = createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    seen.push(`${method} ${url}`);
    if (login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`) return void response.writeHead(407).end();
    if (URL.parse(url!)?.hostname !== '127.0.0.1') return void response.writeHead(403).end();
    incoming.pipe(
      request(url!, { method, headers }, (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers))),
    );
  });
  server.on('connect', ({ url }, socket) => {
    seen.push(`CONNECT ${url}`);
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { address: `127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}
