import type { Dispatcher } from 'undici';

export interface HttpRequest {
  readonly method?: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
  readonly redirect?: 'manual';
  readonly signal: AbortSignal;
}

/** Its message never quotes the proxy's URL, which may hold a password. */
class ProxyFailure extends Error {}

type SocketError = NodeJS.ErrnoException & { readonly hostname?: string; readonly port?: number };

/** In either letter case, the lower first. People often write a host and port with no scheme. */
function proxyIn(variable: string): URL | undefined {
  const value = process.env[variable.toLowerCase()]?.trim() || process.env[variable]?.trim();
  if (!value) return undefined;
  const url = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return new URL(url);
  throw new ProxyFailure(`${variable} is not an address such as http://proxy.example:3128`);
}

/** One for each choice of proxies, so that connections are kept between polls. It reads NO_PROXY at each request. */
const dispatchers = new Map<string, Dispatcher>();

function rootCauseOf(error: unknown): SocketError {
  let root = error as SocketError;
  while (root.cause instanceof Error) root = root.cause;
  return root instanceof AggregateError ? (root.errors[0] as SocketError) : root;
}

function proxyFailureOf(error: unknown, proxies: readonly URL[]): ProxyFailure | undefined {
  const { message, code, hostname, port } = rootCauseOf(error);
  const status = /^Proxy .*\((\d{3})\)/.exec(message)?.[1];
  if (status) return new ProxyFailure(`the proxy answered ${status}${status === '407' ? '; check its user and password' : ''}`);
  const isAtProxy = proxies.some((proxy) => proxy.hostname === hostname || proxy.port === String(port));
  return isAtProxy ? new ProxyFailure(`the proxy cannot be reached: ${code}`) : undefined;
}

/** `fetch`, through the proxy that HTTP_PROXY or HTTPS_PROXY names, unless NO_PROXY lists the host. Node's own ignores them. */
export async function httpRequest(url: URL | string, request: HttpRequest): Promise<Response> {
  const proxies = [proxyIn('HTTP_PROXY'), proxyIn('HTTPS_PROXY')];
  if (!proxies.some(Boolean)) return fetch(url, request);
  const undici = await import('undici');
  const [httpProxy, httpsProxy] = proxies.map((proxy) => proxy?.href ?? '');
  const key = proxies.join(' ');
  // Most proxies open tunnels to port 443 alone, so plain HTTP is forwarded.
  const dispatcher = dispatchers.get(key) ?? new undici.EnvHttpProxyAgent({ httpProxy, httpsProxy, proxyTunnel: false });
  dispatchers.set(key, dispatcher);
  try {
    return await undici.fetch(url, { ...request, dispatcher });
  } catch (error) {
    throw (
      proxyFailureOf(
        error,
        proxies.flatMap((proxy) => proxy ?? []),
      ) ?? error
    );
  }
}

/** Why `httpRequest` failed, in words that quote no URL, since one may hold a key. */
export function httpFailure(error: unknown): string {
  return error instanceof ProxyFailure ? error.message : (rootCauseOf(error).code ?? 'no connection');
}
